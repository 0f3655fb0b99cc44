/** Small quadratic programs from robots' controllers. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'sets/control',
  work: "QPs from robots' controllers",
  peers: ['release', 'quadprog', 'Clarabel'],
  cap: 5000,
  shift: 0,
  takenBy: 'quadprog',
  warmUp: ['LIPMWALK0', 'WHLIPBAL0'],
  credit: 'qpsolvers/mpc_qpbenchmark',
});

/** Quadratic programs from the Maros–Mészáros collection. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'qp',
  work: 'Maros–Mészáros QPs',
  peers: ['release', 'Clarabel', 'SCS', 'HiGHS'],
  cap: 2000,
  miss: 1000,
  warmUp: ['HS118', 'DUAL4', 'QPCBLEND'],
  credit: 'I. Maros and C. Mészáros, via qpsolvers/maros_meszaros_qpbenchmark',
});

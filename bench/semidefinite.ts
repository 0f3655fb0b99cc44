/** Semidefinite programs from SDPLIB. No other solver on npm takes them. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'sets/semidefinite',
  work: 'SDPLIB problems',
  peers: ['release'],
  cap: 10000,
  warmUp: ['truss1'],
  credit: 'B. Borchers, SDPLIB 1.2',
});

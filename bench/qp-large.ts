/** The largest quadratic programs of the Maros–Mészáros collection. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'sets/qp-large',
  work: 'large Maros–Mészáros QPs',
  peers: ['release', 'Clarabel'],
  cap: 5000,
  warmUp: ['QSHIP08L'],
  credit: 'I. Maros and C. Mészáros, via qpsolvers/maros_meszaros_qpbenchmark',
});

/** Problems with second-order, exponential and power cones, from CBLIB. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'sets/conic',
  work: 'CBLIB conic problems',
  peers: ['release', 'Clarabel'],
  cap: 5000,
  warmUp: ['bss1', 'sambal', 'demb761'],
  credit: 'CBLIB, © 2012–2021 Zuse Institute Berlin, via oxfordcontrol/ClarabelBenchmarks',
});

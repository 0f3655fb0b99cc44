/** Netlib's feasible linear programs. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'sets/lp',
  work: 'Netlib LPs',
  peers: ['release', 'Clarabel', 'HiGHS'],
  cap: 5000,
  warmUp: ['adlittle', 'sc205', 'scsd1'],
  credit: "Netlib, via T. Davis's SuiteSparse collection and oxfordcontrol/ClarabelBenchmarks",
});

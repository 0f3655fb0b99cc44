/** Netlib's infeasible linear programs. Our certificates are checked. */
import { runCollection } from './common/collection.js';

await runCollection({
  folder: 'sets/infeasible',
  work: 'infeasible Netlib LPs',
  peers: ['release', 'HiGHS'],
  cap: 5000,
  warmUp: ['lpi_itest6', 'lpi_forest6', 'lpi_box1'],
  credit: "Netlib, via T. Davis's SuiteSparse collection and oxfordcontrol/ClarabelBenchmarks",
});

/** The command line, which every process of a run shares. */
import { parseArgs } from 'node:util';

export const USAGE = `npm run bench -- [suite…] [flag…]
  --ours     leave out the peers
  --detail   print every run and every problem
  --small    shrink the problems, to check the benchmark itself
  --publish  rewrite the figures in docs/benchmarks.md, and its plots`;

const flag = { type: 'boolean', default: false } as const;

export const { values: flags, positionals: names } = parseArgs({
  options: { ours: flag, detail: flag, small: flag, publish: flag, help: flag },
  allowPositionals: true,
});

/** Several ways of solving the same consensus problems, against the first way. */
import type { MinimizeResult } from 'saddleform';
import type { Consensus } from '../problems/consensus.js';
import { sum } from './data.js';
import { duration, figure, printTable, printHeadlines } from './table.js';
import { timedAsync } from './time.js';

type Fit = MinimizeResult<'w'>;

/** Calls `count` at each call of a resolvent. */
type Way = (problem: Consensus, index: number, count: () => void) => Promise<Fit> | Fit;

interface Run {
  readonly status: string;
  readonly calls: number;
  readonly error: number;
  readonly ms: number;
}

const total = (runs: readonly Run[], field: 'calls' | 'ms'): number => sum(runs.length, (k) => runs[k][field]);

/** Prints the totals of each way, and how much faster `headline.way` is than the first. */
export async function compareWays(
  problems: readonly Consensus[],
  ways: Record<string, Way>,
  headline: { readonly work: string; readonly way: string; readonly speedUp?: number },
): Promise<void> {
  const names = Object.keys(ways);
  const runs = Object.fromEntries(names.map((name): [string, Run[]] => [name, []]));
  for (const [index, problem] of problems.entries()) {
    for (const name of names) {
      let calls = 0;
      const { ms, value } = await timedAsync(() => ways[name](problem, index, () => calls++));
      runs[name].push({ status: value.status, calls, ms, error: problem.error(value.x.w) });
    }
  }
  const statuses = (name: string): string => [...new Set(runs[name].map(({ status }) => status))].join(', ');
  const speedUp = (name: string): number => total(runs[names[0]], 'ms') / total(runs[name], 'ms');
  printTable(
    ['run', 'status', 'resolvent calls', 'worst error', 'time', 'speed-up'],
    names.map((name) => [
      name,
      statuses(name),
      total(runs[name], 'calls'),
      Math.max(...runs[name].map(({ error }) => error)).toExponential(1),
      duration(total(runs[name], 'ms')),
      `${figure(speedUp(name))}×`,
    ]),
  );
  printHeadlines([
    {
      work: headline.work,
      measured: `${figure(speedUp(headline.way))}× as fast as ${names[0]}`,
    },
  ]);
}

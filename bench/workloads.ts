/** Practical problems (fits, portfolios, transport, matrices and images), beside the release and native specialists. */
import { readFileSync } from 'node:fs';
import type { MinimizeProblem } from 'saddleform';
import { runSpecialist } from './baselines/specialists.js';
import { failed, isolate, measureCapped, type Outcome } from './common/child.js';
import { dataFolder, sum } from './common/data.js';
import { flags } from './common/flags.js';
import { buildRelease, type Library, loadRelease } from './common/release.js';
import { duration, figure, printHeadlines, printTable } from './common/table.js';

interface Workload {
  readonly problem: MinimizeProblem;
  readonly solve?: 'solveQP' | 'solveGame' | 'solveVI';
  /** L1 weights for the second term, to be solved in turn. */
  readonly path?: readonly number[];
  readonly data: unknown;
}

interface Score {
  readonly ms: number;
  readonly status: string;
  readonly objective?: number;
  readonly method?: string;
}

type Reference = Record<string, { objective: number | null; specialist: string; specialistMs: number }>;

const FOLDER = dataFolder('.');
const REFERENCE = JSON.parse(readFileSync(new URL('workloads.json', FOLDER), 'utf8')) as Reference;
const { default: workloadsOf } = (await import(new URL('../workloads.mjs', FOLDER).href)) as {
  default: (library: Library) => Record<string, (seed: number) => Workload>;
};
/** In milliseconds. A run that is stopped counts for the cap. */
const [CAP, WINDOW] = [10_000, flags.small ? 5 : 150];

function solveWith(library: Library, { problem, solve, path }: Workload) {
  if (!path) return (library[solve ?? 'minimize'] as Library['minimize'])(problem);
  const solver = library.createSolver(problem);
  const results = path.map(
    (weight) => (solver.update({ terms: { 1: { fn: library.l1({ weight }) } } }), solver.solve()),
  );
  solver.dispose();
  return results.find(({ status }) => status !== 'solved') ?? results[path.length - 1];
}

const spawn = await isolate(async ([released, name]: [boolean, string]): Promise<Score> => {
  const library = released ? await loadRelease() : await import('saddleform');
  const workload = workloadsOf(library)[name](1);
  const { ms, value } = measureCapped(() => solveWith(library, workload), WINDOW);
  return { ms, status: value.status, objective: value.objective, method: value.plan.method };
});

const names = flags.small ? ['longley', 'huber', 'rocket_landing'] : Object.keys(REFERENCE);
const children = (flags.ours || !buildRelease() ? [false] : [false, true]).map((released) => ({
  released,
  child: spawn(),
}));
const columns: Outcome<Score>[][] = children.map(() => []);
// The two take turns, so that a drift in the machine's speed falls on both.
for (const name of names) {
  for (const [k, { released, child }] of children.entries()) columns[k].push(await child.ask([released, name], CAP));
}
for (const { child } of children) child.close();
const workloads = workloadsOf(await import('saddleform'));
const specialists = names.map((name) => (flags.ours ? undefined : runSpecialist(name, () => workloads[name](1).data)));

const timeOf = (result: Outcome<Score>): number => (failed(result) ? CAP : result.ms);
const solved = (result: Outcome<Score>): boolean => !failed(result) && result.status === 'solved';

function cellOf(name: string, result?: Outcome<Pick<Score, 'ms' | 'objective'> & Partial<Score>>): string {
  if (!result) return '';
  if (failed(result)) return result.failure === 'capped' ? `> ${duration(CAP)}` : result.failure;
  const { ms, status = 'solved', objective = NaN } = result;
  const error = Math.abs(objective / (REFERENCE[name].objective ?? NaN) - 1);
  return [duration(ms), ...(status === 'solved' ? (error >= 0 ? [error.toExponential(0)] : []) : [status])].join(', ');
}

const [ours, release] = columns;
console.log('## Practical problems\n');
printTable(
  ['time, error of the objective', 'saddleform', 'method', 'release', 'specialist', ''],
  names.map((name, k) => {
    const [our, specialist] = [ours[k], specialists[k]];
    const method = failed(our) ? '' : (our.method ?? '');
    return [
      name,
      cellOf(name, our),
      method,
      cellOf(name, release?.[k]),
      cellOf(name, specialist),
      specialist?.name ?? '',
    ];
  }),
);
const mean = (ratios: number[]): string =>
  figure(Math.exp(sum(ratios.length, (k) => Math.log(ratios[k])) / ratios.length));
const slowest = duration(Math.max(...ours.map(timeOf)));
const headlines = [
  {
    work: 'practical problems',
    measured: `${ours.filter(solved).length} of ${names.length} solved, the slowest in ${slowest}`,
  },
];
if (release) {
  const gains = names.map((_, k) => timeOf(release[k]) / timeOf(ours[k]));
  const specialised = gains.filter((_, k) => {
    const { specialist, specialistMs } = REFERENCE[names[k]];
    return specialistMs >= 1 && !/Clarabel|HiGHS/.test(specialist);
  });
  const slower = names.filter((_, k) => gains[k] < 1 / 1.2);
  headlines.push(
    {
      work: `the ${specialised.length} with a specialist that takes 1 ms or more`,
      measured: `${mean(specialised)}× the release's speed`,
    },
    { work: 'those over a fifth slower than in the release', measured: slower.join(', ') || 'none' },
  );
}
const losses = specialists.flatMap((specialist, k) => (specialist ? timeOf(ours[k]) / specialist.ms : []));
if (losses.length)
  headlines.push({
    work: `the ${losses.length} with a native specialist here`,
    measured: `${mean(losses)} of its time`,
  });
printHeadlines(headlines);

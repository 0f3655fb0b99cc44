/** Quadratic programs from the Maros–Mészáros collection. */
import { readdirSync, readFileSync } from 'node:fs';
import { failed, isolate, measureCapped, type Outcome } from './common/child.js';
import type { Score } from './common/contest.js';
import { dataFolder, sum } from './common/data.js';
import { flags } from './common/flags.js';
import { duration, figure, printTable, printTargetChecks } from './common/table.js';
import { repeat } from './common/time.js';
import { BACKENDS, PEERS, type SolverName, US } from './solvers/index.js';
import { errorOf, type Program } from './solvers/program.js';

const FOLDER = dataFolder('qp');
/** Every solver is asked for our default tolerance. */
const TOLERANCE = 1e-6;
const ACCURACY = 1e-4;
/** In milliseconds. */
const [SHIFT, MISS, CAP, WINDOW] = [10, 1000, 2000, flags.small ? 5 : 40];
const WARM_UP = ['HS118', 'DUAL4', 'QPCBLEND'];

type Stored = Omit<Program, 'lower' | 'upper'> &
  Record<'lower' | 'upper', (number | null)[]> &
  Record<'r' | 'objective', number>;

async function prepare(solver: SolverName, name: string) {
  const stored = JSON.parse(readFileSync(new URL(`${name}.json`, FOLDER), 'utf8')) as Stored;
  const lower = stored.lower.map((bound) => bound ?? -Infinity);
  const program = { ...stored, lower, upper: stored.upper.map((bound) => bound ?? Infinity) };
  return { program, call: (await BACKENDS[solver]())([program], TOLERANCE) };
}

const cold = [...WARM_UP];
const spawn = await isolate(async ([solver, name]: [SolverName, string]): Promise<Score & { solved: boolean }> => {
  for (const other of cold.splice(0)) repeat((await prepare(solver, other)).call, 3 * WINDOW);
  const { program, call } = await prepare(solver, name);
  const {
    ms,
    value: [{ status, iterations, x }],
  } = measureCapped(call, WINDOW);
  const error = errorOf(program, x, program.objective - program.r, program.r);
  return {
    ms,
    error,
    solved: status === 'solved' && error <= ACCURACY,
    note: status === 'solved' ? `${iterations ?? '?'} it.` : status,
  };
});

type Result = Outcome<Score & { solved: boolean }>;

const timeOf = (result: Result): number | undefined => (!failed(result) && result.solved ? result.ms : undefined);
const shiftedMean = (results: Result[]): number =>
  Math.exp(sum(results.length, (k) => Math.log((timeOf(results[k]) ?? MISS) + SHIFT)) / results.length) - SHIFT;

function cellOf(result: Result): string {
  if (failed(result)) return `miss: ${result.failure === 'capped' ? `> ${duration(CAP)}` : result.failure}`;
  return `${result.solved ? '' : 'miss: '}${duration(result.ms)}, ${result.note}, ${result.error.toExponential(0)}`;
}

const names = flags.small
  ? [...WARM_UP, 'QADLITTL']
  : readdirSync(FOLDER)
      .map((file) => file.replace('.json', ''))
      .sort();
const solvers = [US, ...(flags.ours ? [] : PEERS)];
const columns: Result[][] = [];
for (const solver of solvers) {
  const child = spawn();
  const results = [];
  for (const name of names) results.push(await child.ask([solver, name], CAP));
  child.close();
  columns.push(results);
}

console.log('## Quadratic programs\n');
if (flags.detail)
  printTable(
    ['time, ending, error', ...solvers],
    names.map((name, k) => [name, ...columns.map((results) => cellOf(results[k]))]),
  );
const means = columns.map(shiftedMean);
const rows = columns.map((results, s) => {
  const misses = names.filter((_, k) => timeOf(results[k]) === undefined);
  return [solvers[s], `${names.length - misses.length} of ${names.length}`, duration(means[s]), misses.join(', ')];
});
printTable(['solver', 'solved', 'shifted geometric mean', 'misses'], rows);
if (!flags.ours) {
  const [ours, theirs] = [means[0], means[solvers.indexOf('Clarabel')]];
  const measured = `${duration(ours)}, Clarabel ${duration(theirs)}: ${figure(ours / theirs)} of its time`;
  const target = "at most Clarabel's time (aim half)";
  printTargetChecks([{ work: `${names.length} Maros–Mészáros QPs`, measured, target, met: ours <= theirs }]);
}
console.log('Problems: I. Maros and C. Mészáros, via qpsolvers/maros_meszaros_qpbenchmark.');

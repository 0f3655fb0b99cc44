/** A collection of public problems with known answers, put to several solvers in turn. */
import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { clarabelCall, type ConicProgram, ourCall } from '../solvers/cones.js';
import { BACKENDS, type SolverName, US } from '../solvers/index.js';
import { type Answer, errorOf, objectiveOf, product, type Program } from '../solvers/program.js';
import { failed, isolate, measureCapped, type Outcome } from './child.js';
import { dataFolder, dot, sum } from './data.js';
import { flags } from './flags.js';
import { buildRelease, loadRelease } from './release.js';
import { duration, figure, printHeadlines, printTable } from './table.js';
import { repeat } from './time.js';

export interface Collection {
  /** Under ../shared/data. */
  readonly folder: string;
  readonly work: string;
  readonly peers: readonly SolverName[];
  /** Milliseconds allowed to one call, and what a miss counts for if that is less. */
  readonly cap: number;
  readonly miss?: number;
  /** Small problems of the collection, on which each solver warms up. */
  readonly warmUp: readonly string[];
  /** Milliseconds added to each time before the geometric mean is taken, so that the quickest do not decide it. */
  readonly shift?: number;
  /** The means cover only the problems that this solver gets right. */
  readonly takenBy?: SolverName;
  readonly credit: string;
}

/** Every solver is asked for our default tolerance. */
const TOLERANCE = 1e-6;
/** Of the objective where a file gives none, and of the rows. */
const ACCURACY = 1e-4;
const WINDOW = flags.small ? 5 : 40;

interface Expected {
  readonly r: number;
  readonly status?: string;
  readonly objective: number;
  readonly accuracy?: number;
}

type Bounds = Record<'lower' | 'upper', (number | null)[]>;
type Stored = Expected & (ConicProgram | (Omit<Program, 'lower' | 'upper' | 'cones'> & Bounds));

interface Score {
  readonly ms: number;
  readonly status: string;
  readonly right: boolean;
  readonly exact?: boolean;
}

function load(folder: string, name: string): Stored {
  const zipped = folder.startsWith('sets/');
  const bytes = readFileSync(new URL(`${name}.json${zipped ? '.gz' : ''}`, dataFolder(folder)));
  return JSON.parse(String(zipped ? gunzipSync(bytes) : bytes)) as Stored;
}

/** Whether Aᵀy = 0, up to rounding, while the bounds that y weighs add up to less than zero. */
function provesInfeasible({ A, q, lower, upper }: Program, y: ArrayLike<number>): boolean {
  const transposed = { rows: A.cols, cols: A.rows, values: A.values };
  const terms = product({ ...transposed, values: A.values.map(Math.abs) }, Array.from(y, Math.abs), q.length);
  const largest = terms.reduce((most, term) => Math.max(most, term), 0);
  const balanced = product(transposed, y, q.length).every((entry) => Math.abs(entry) <= 1e-9 * largest);
  return balanced && sum(y.length, (i) => y[i] && y[i] * (y[i] > 0 ? upper[i] : lower[i])) < 0;
}

async function prepare(solver: SolverName, stored: Stored) {
  const { r, status = 'solved', objective, accuracy = ACCURACY * (1 + Math.abs(objective)) } = stored;
  const near = (value: number): boolean => Math.abs(value + r - objective) <= accuracy;
  const ours = solver === US || solver === 'release';
  if ('cones' in stored) {
    const library = solver === US ? await import('saddleform') : ours && (await loadRelease());
    return {
      call: library ? ourCall(library, stored) : await clarabelCall(stored, TOLERANCE),
      isRight: (answer: Answer) => answer.status === status && (status !== 'solved' || near(dot(stored.q, answer.x))),
    };
  }
  const lower = stored.lower.map((bound) => bound ?? -Infinity);
  const program = { ...stored, lower, upper: stored.upper.map((bound) => bound ?? Infinity) };
  const isRight = ({ status: found, x, y }: Answer): boolean => {
    if (found !== status) return false;
    if (status !== 'solved') return !ours || provesInfeasible(program, y?.() ?? []);
    return near(objectiveOf(program, x)) && errorOf(program, x, objective - r, r) <= ACCURACY;
  };
  return { call: (await BACKENDS[solver]())([program], TOLERANCE), isRight };
}

const isRight = (result: Outcome<Score>): result is Score => !failed(result) && result.right;
const isFalse = (result: Outcome<Score>): boolean =>
  !failed(result) && !result.right && ['solved', 'infeasible', 'unbounded'].includes(result.status);

function cellOf(result: Outcome<Score>): string {
  if (failed(result)) return `miss: ${result.failure}`;
  return `${result.right ? '' : `miss: ${result.status}, `}${duration(result.ms)}`;
}

function report(collection: Collection, names: string[], solvers: SolverName[], columns: Outcome<Score>[][]): void {
  const { work, cap, miss = cap, shift = 10, takenBy } = collection;
  const counted = [...names.keys()].filter(
    (k) => !takenBy || isRight((columns[solvers.indexOf(takenBy)] ?? columns[0])[k]),
  );
  if (flags.detail)
    printTable(
      ['problem', ...solvers],
      names.map((name, k) => [name, ...columns.map((results) => cellOf(results[k]))]),
    );
  const means = columns.map((results) => {
    const times = counted.map((k) => results[k]).map((result) => (isRight(result) ? result.ms : miss));
    return Math.exp(sum(times.length, (k) => Math.log(times[k] + shift)) / times.length) - shift;
  });
  const rights = columns.map((results) => `${results.filter(isRight).length} of ${names.length}`);
  const rows = columns.map((results, s) => {
    const misses = names.filter((_, k) => !isRight(results[k]));
    const listed = misses.length > 6 ? `${misses.length} problems` : misses.join(', ');
    const exact = results.filter((result) => isRight(result) && result.exact).length;
    return [solvers[s], rights[s], exact || '', results.filter(isFalse).length, duration(means[s]), listed];
  });
  printTable(
    ['solver', 'right', 'exact', 'off the reference', `${shift ? 'shifted ' : ''}geometric mean`, 'misses'],
    rows,
  );
  const others = solvers
    .slice(1)
    .map(
      (solver, s) => `${figure(means[0] / means[s + 1])} of ${solver === 'release' ? 'the release' : solver}'s time`,
    );
  printHeadlines([{ work, measured: [`${rights[0]}, ${duration(means[0])}`, ...others].join('; ') }]);
}

/** Each solver has a process of its own. They take each problem in turn, so a drift in the machine's speed meets all alike. */
export async function runCollection(collection: Collection): Promise<void> {
  const { folder, work, peers, cap, warmUp, credit } = collection;
  const cold = [...warmUp];
  const spawn = await isolate(async ([solver, name]: [SolverName, string]): Promise<Score> => {
    for (const other of cold.splice(0)) repeat((await prepare(solver, load(folder, other))).call, 3 * WINDOW);
    const { call, isRight: judge } = await prepare(solver, load(folder, name));
    const { ms, value } = measureCapped(call, WINDOW);
    return { ms, status: value[0].status, exact: value[0].exact, right: judge(value[0]) };
  });
  const files = readdirSync(dataFolder(folder)).map((file) => file.replace(/\.json.*/, ''));
  const names = flags.small ? [...warmUp] : files.sort();
  const solvers: SolverName[] = [
    US,
    ...(flags.ours ? [] : peers.filter((peer) => peer !== 'release' || buildRelease())),
  ];
  const children = solvers.map(() => spawn());
  const columns = solvers.map((): Outcome<Score>[] => []);
  for (const name of names)
    for (const [s, solver] of solvers.entries()) columns[s].push(await children[s].ask([solver, name], cap));
  for (const child of children) child.close();
  console.log(`## ${work}\n`);
  report(collection, names, solvers, columns);
  console.log(`Problems: ${credit}.`);
}

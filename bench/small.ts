/** Small dense programs, beside the solvers in plain JavaScript. Each takes its own form of the problem. */
import { solveLP, solveQP } from 'saddleform';
import { solve as yalps } from 'yalps';
import { isolate, failed } from './common/child.js';
import { dot, seeded, sum } from './common/data.js';
import { flags } from './common/flags.js';
import { duration, figure, type Headline, printHeadlines } from './common/table.js';
import { median, repeat } from './common/time.js';
import { BACKENDS } from './solvers/index.js';
import { Builder, entriesOf, objectiveOf, put } from './solvers/program.js';

/** Each time is the mean over this many problems, whose numbers of pivots differ. */
const PROBLEMS = 8;
/** Each solver has this many turns of this many milliseconds. The first half warm it up. */
const TURNS = 100;
const TURN = 15;

/** A call that returns the objective. */
type Call = () => number;

/** A definite P, and as many dense inequalities as variables. */
async function quadratic(size: number, seed: number, ours: boolean): Promise<Call> {
  const { normal, uniform } = seeded(seed);
  const square = (): number[][] => Array.from({ length: size }, () => Array.from({ length: size }, normal));
  const [root, A, [q]] = [square(), square(), square()];
  const P = root.map((left, i) => root.map((right, j) => dot(left, right) / size + (i === j ? 0.1 : 0)));
  const upper = A.map(uniform);
  if (ours) return () => solveQP({ P, q, A, upper }).objective;
  const program = new Builder();
  program.variables(size, q);
  P.forEach((row, i) => row.forEach((value, j) => put(program.P, i, j, value)));
  A.forEach((row, i) => program.row(entriesOf(row), -Infinity, upper[i]));
  const call = (await BACKENDS.quadprog())([program]);
  const objective = objectiveOf(program, call()[0].x);
  return () => (call(), objective);
}

/** A production plan in which every product uses every resource. */
function linear(size: number, seed: number, ours: boolean): Call {
  const { uniform } = seeded(seed);
  const named = <T>(prefix: string, entry: () => T): Record<string, T> =>
    Object.fromEntries(Array.from({ length: size }, (_, k) => [prefix + k, entry()]));
  const model = {
    direction: 'maximize',
    objective: 'profit',
    constraints: named('resource', () => ({ max: size * (1 + uniform()) })),
    variables: named('product', () => ({ ...named('resource', () => 0.1 + uniform()), profit: 1 + uniform() })),
  } as const;
  return ours ? () => solveLP(model).objective : () => yalps(model).result;
}

const KINDS = { QP: { make: quadratic, peer: 'quadprog' }, LP: { make: linear, peer: 'yalps' } };

/** The two solvers take turns in one process, so that a drift in the machine's speed touches both alike. */
const spawn = await isolate(async ([kind, size]: [keyof typeof KINDS, number]) => {
  const solvers = [];
  for (const ours of [true, false]) {
    const calls = await Promise.all(
      Array.from({ length: PROBLEMS }, (_, k) => KINDS[kind].make(size, 1e6 * (k + 1), ours)),
    );
    solvers.push({ call: () => sum(PROBLEMS, (k) => calls[k]()), times: [] as number[] });
  }
  const turns = flags.small ? 2 : TURNS;
  for (let turn = 0; turn < turns; turn++)
    for (const { call, times } of solvers) times.push(median(repeat(call, TURN)));
  return solvers.map(({ call, times }) => ({ ms: median(times.slice(turns / 2)) / PROBLEMS, total: call() }));
});

const headlines: Headline[] = [];
for (const kind of ['QP', 'LP'] as const) {
  for (const size of [10, 30]) {
    const child = spawn();
    const results = await child.ask([kind, size]);
    child.close();
    if (failed(results)) throw new Error(results.failure);
    const [our, their] = results;
    if (!(Math.abs(our.total / their.total - 1) < 1e-6)) throw new Error(`the optima of the ${kind}s differ`);
    const measured = `${duration(our.ms)}, ${KINDS[kind].peer} ${duration(their.ms)}: ${figure(our.ms / their.ms)} of its time`;
    headlines.push({ work: `dense ${kind} in ${size} variables`, measured });
  }
}
console.log('## Small dense programs\n');
printHeadlines(headlines);

import fc from 'fast-check';
import {
  all,
  createSolver,
  cyclic,
  greedy,
  l1,
  linearMap,
  minimize,
  minimizeAsync,
  proximable,
  replay,
  shuffled,
  squaredL2,
} from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance } from '../algebra.js';
import { consensus, unevenly } from '../async/consensus.js';
import { seeded } from '../random.js';

const SCHEDULES = { all: all(), cyclic: cyclic(), shuffled: shuffled({ seed: 3 }), greedy: greedy({ count: 2 }) };
const DELAY = { max: 4, lag: (name, n) => (n + name.length) % 5 };

/** Denoising along a path: `length` variables, each tied to the next. */
function path(length) {
  const { vector } = seeded(length);
  const [variables, terms, jump] = [{}, [], l1({ weight: 0.5 })];
  for (let i = 0; i < length; i++) {
    variables[`x${i}`] = 1;
    terms.push({ fn: squaredL2(), of: `x${i}`, minus: vector(1) });
    if (i) terms.push({ fn: jump, of: { [`x${i}`]: 1, [`x${i - 1}`]: -1 }, name: `k${i}` });
  }
  return { variables, terms };
}

const flat = ({ x }) => Object.values(x).flatMap((block) => [...block]);

async function activations(problem, schedule, maxIterations) {
  const { record } = await minimizeAsync(problem, { schedule, record: true, tolerance: 0, maxIterations });
  return record.map((taken) => taken.map(({ name }) => name));
}

describe.each(Object.entries(SCHEDULES))('%s', (_, schedule) => {
  it.each([{}, { method: 'plain' }, { delay: DELAY }, { method: 'plain', delay: DELAY }])(
    'reaches the optimum with %o',
    (options) => {
      const { problem, optimum } = consensus({ sites: 7 });
      const { status, x } = minimize(problem, { ...options, schedule });
      expect(status).toBe('solved');
      expect(distance(x.w, optimum)).toBeLessThan(1e-5);
    },
  );

  it('reaches it with promises', async () => {
    const { problem, optimum } = consensus({ sites: 7, through: unevenly(1) });
    const { status, x } = await minimizeAsync(problem, { schedule });
    expect(status).toBe('solved');
    expect(distance(x.w, optimum)).toBeLessThan(1e-5);
  });

  it('takes the same steps in Wasm, block by block and in a replay', async () => {
    const inWasm = minimize(path(30), { schedule: structuredClone(schedule) });
    const { record, ...blockwise } = await minimizeAsync(path(30), { schedule, record: true });
    expect(inWasm.status).toBe('solved');
    expect(blockwise).toEqual(inWasm);
    expect(minimize(path(30), { schedule: replay({ record }) })).toEqual(inWasm);
  });

  it('serves a solver that is updated', () => {
    const problem = path(12);
    const solver = createSolver(problem, { schedule });
    solver.solve();
    solver.update({ terms: { 0: { minus: [5] } } });
    problem.terms[0].minus = [5];
    expect(distance(flat(solver.solve()), flat(minimize(problem)))).toBeLessThan(1e-4);
    solver.dispose();
  });
});

it('keeps every window, with a variable and a coupling in each iteration', async () => {
  const sizes = [fc.integer({ min: 2, max: 9 }), fc.integer({ min: 1, max: 10 }), fc.nat(12)];
  const property = fc.asyncProperty(...sizes, async (length, count, free) => {
    const round = Math.ceil(length / count);
    for (const [schedule, window] of [
      [cyclic({ count }), round - 1],
      [shuffled({ count, seed: free }), 2 * round - 2],
      [greedy({ count, window: free }), free],
    ]) {
      const active = await activations(path(length), schedule, 40);
      const options = { tolerance: 0, maxIterations: 40 };
      // A schedule of the user's is refused unless it keeps the paper's assumptions.
      const checked = minimize(path(length), { ...options, schedule: { window, select: (n) => active[n] } });
      expect(checked.state).toEqual(minimize(path(length), { ...options, schedule }).state);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 25 });
});

it('cycles in order, and shuffles by seed', async () => {
  expect((await activations(path(3), cyclic({ count: 2 }), 4)).slice(1)).toEqual([
    ['x0', 'x1', 'k1', 'k2'],
    ['x2', 'k1', 'k2'],
    ['x0', 'x1', 'k1', 'k2'],
  ]);
  const run = (seed) => activations(path(8), shuffled({ seed }), 17);
  const first = await run(1);
  expect(await run(1)).toEqual(first);
  expect(await run(2)).not.toEqual(first);
  expect(first.slice(1, 9).map(([name]) => name)).not.toEqual(first.slice(9).map(([name]) => name));
});

it('is greedy for the block that is far from its solution', async () => {
  const terms = [0, 0, 9, 0].map((centre, i) => ({ fn: squaredL2(), of: `x${i}`, minus: [centre] }));
  const variables = { x0: 1, x1: 1, x2: 1, x3: 1 };
  const schedule = greedy({ window: 50 });
  const { record } = await minimizeAsync(
    { variables, terms },
    { schedule, method: 'plain', relaxation: 1.5, record: true, maxIterations: 5 },
  );
  expect(
    record
      .slice(1)
      .flat()
      .map(({ name }) => name),
  ).toEqual(['x2', 'x2', 'x2', 'x2']);
});

it('applies only the operators and maps that the active blocks touch', () => {
  let touched = [];
  const [variables, terms] = [{}, []];
  for (let i = 0; i < 6; i++) {
    const copy = (u, out) => void (touched.push(`map${i}`), out.set(u));
    const prox = (u, step, out) => void (touched.push(`prox${i}`), out.set([(u[0] + step * i) / (1 + step)]));
    variables[`x${i}`] = 1;
    terms.push({
      fn: proximable({ prox }),
      of: { [`x${i}`]: linearMap({ shape: [1, 1], apply: copy, adjoint: copy }) },
    });
  }
  const log = [];
  const relaxation = () => (log.push([...new Set(touched)].sort()), (touched = []), 1);
  minimize({ variables, terms }, { schedule: cyclic({ count: 1 }), relaxation, tolerance: 0, maxIterations: 15 });
  // The relaxation is asked for before each iteration. The first is followed by an optimality test.
  for (let n = 2; n < 14; n++) expect(log[n + 1]).toEqual([`map${(n - 1) % 6}`, `prox${(n - 1) % 6}`]);
});

it('solves a problem of 10,000 blocks', () => {
  const problem = path(5000);
  const result = minimize(problem, { schedule: greedy(), tolerance: 1e-4, maxIterations: 5000 });
  expect(result.status).toBe('solved');
  expect(distance(flat(result), flat(minimize(problem)))).toBeLessThan(1e-2);
}, 60_000);

it.each([
  [() => cyclic({ count: 0 }), /^cyclic\.count/],
  [() => cyclic({ seed: 1 }), /^cyclic\.seed: unknown field/],
  [() => shuffled({ seed: -1 }), /^shuffled\.seed/],
  [() => greedy({ window: 0.5 }), /^greedy\.window/],
  [() => minimize(path(2), { schedule: { kind: 'other', parameters: {} } }), /^options\.schedule\.kind/],
  [() => minimize(path(2), { schedule: { kind: 'cyclic', parameters: { count: NaN } } }), /^options\.schedule\.count/],
  [() => minimize(path(2), { schedule: cyclic }), /^options\.schedule: expected an object/],
])('refuses bad input %#', (call, message) => expect(call).toThrow(message));

import * as saddleform from 'saddleform';
import { afterEach, expect, test, vi } from 'vitest';
import { seeded } from '../random.js';
import { flatten } from './stored.js';

const { deserialize, l1, minimize, serialize, simplex, squaredL2, totalVariation } = saddleform;
const { matrix, vector } = seeded(3);

afterEach(() => vi.restoreAllMocks());

const lasso = {
  variables: { w: 200 },
  terms: [
    { fn: squaredL2(), of: { w: matrix(60, 200) }, minus: vector(60) },
    { fn: l1({ weight: 0.1 }), of: 'w' },
  ],
};
const denoising = {
  variables: { u: 1024 },
  terms: [
    { fn: squaredL2(), of: 'u', minus: vector(1024) },
    { fn: totalVariation({ shape: [32, 32], weight: 0.5 }), of: 'u' },
  ],
};
const absolute = { variables: { w: 30 }, terms: [{ fn: l1(), of: { w: matrix(150, 30) }, minus: vector(150) }] };
const program = { q: vector(50), A: matrix(150, 50), lower: -1, upper: 1 };
const payoff = matrix(40, 40);
const loss = payoff.map((_, j) => payoff.map((row) => -row[j]));
const game = {
  players: {
    row: { size: 40, set: simplex(), bilinear: { column: payoff } },
    column: { size: 40, set: simplex(), bilinear: { row: loss } },
  },
};

/** Solves as a host without state would, with nothing but text passing from one request to the next. */
function inRequests(entry, problem, options, most) {
  const results = [];
  for (let text = serialize({ problem }); results.length < most;) {
    const job = deserialize(text);
    const start = saddleform[entry](job.problem, { ...options, start: job.start });
    results.push(start);
    if (!start.status.endsWith('-limit')) break;
    text = serialize({ problem, start });
  }
  return results;
}

test.each([
  ['a lasso', 'minimize', lasso],
  ['denoising', 'minimize', denoising],
  ['an absolute-error fit', 'minimize', absolute],
  ['a linear program', 'solveQP', program],
  ['a matrix game', 'solveGame', game],
])('%s cut into slices of 50 takes at most three times the iterations', (_, entry, problem) => {
  // Left to the planner, most of these are solved by pivoting before any iteration.
  const options = { tolerance: 1e-9, factorize: true };
  const whole = saddleform[entry](problem, options);
  const results = inRequests(entry, problem, { ...options, maxIterations: 50 }, (3 * whole.iterations) / 50);
  expect(results[0].status).toBe('iteration-limit');
  expect(results.at(-1).status).toBe('solved');
  expect(flatten(results.at(-1).x)).toEqual(flatten(whole.x).map((value) => expect.closeTo(value, 2)));
});

test('a solve stopped by timeLimit is taken up', () => {
  // A clock that moves only at progress reports, so that each request stops at the same iteration on any machine.
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const results = inRequests('minimize', denoising, { timeLimit: 5, onProgress: () => now++ }, 100);
  expect([results[0].status, results.at(-1).status]).toEqual(['time-limit', 'solved']);
});

test('on a clock that stands still, only maxIterations ends a request', () => {
  vi.spyOn(performance, 'now').mockReturnValue(0);
  expect(minimize(lasso, { timeLimit: 1, tolerance: 0, maxIterations: 30 }).status).toBe('iteration-limit');
});

test('a stored result that was tampered with is only a start', () => {
  const { objective, ...start } = deserialize(serialize(minimize(lasso)));
  for (const part of [start.resume.point, start.resume.partner, start.state.x.w, ...Object.values(start.state.v)])
    part.fill(0);
  const result = minimize(lasso, { start });
  expect(result.status).toBe('solved');
  expect(result.objective / objective).toBeCloseTo(1, 4);
});

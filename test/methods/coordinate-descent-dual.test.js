/** A ridge beside a loss with kinks, on sparse data. Every answer is held to the optimality conditions, computed here. */
import { box, createSolver, hinge, l1, linear, minimize, pinball, sparse, squaredL2 } from 'saddleform';
import { expect, it } from 'vitest';
import { largest } from '../algebra.js';
import { seeded } from '../random.js';

const [SAMPLES, FEATURES, WORDS] = [1600, 2400, 16];
const random = seeded(1);
const rows = Array.from({ length: SAMPLES * WORDS }, (_, k) => Math.floor(k / WORDS));
const cols = rows.map((_, k) => (k % WORDS) + WORDS * Math.floor((random.uniform() * FEATURES) / WORDS));
const values = rows.map(() => random.normal());
const X = sparse({ shape: [SAMPLES, FEATURES], rows, cols, values });
const y = random.vector(SAMPLES);
const labels = y.map((entry) => (entry > -0.5 ? 1 : -1));

/** The slopes to the left and right of a kink, at a point that is known to the tolerance. */
const kinked = (at, left, right, u) => [u - at > 1e-5 ? right : left, u - at < -1e-5 ? left : right];
const LOSSES = {
  hinge: [hinge({ labels }), (u, i) => (labels[i] > 0 ? kinked(1, -1, 0, u) : kinked(-1, 0, 1, u))],
  L1: [l1({ weight: 0.1 }), (u) => kinked(0, -0.1, 0.1, u)],
  pinball: [pinball({ quantile: 0.25 }), (u) => kinked(0, -0.75, 0.25, u)],
  'a bound': [box({ lower: 0 }), (u) => (u < -1e-5 ? [NaN, NaN] : kinked(0, -Infinity, 0, u))],
};

/** With the ridge's gradient at `w`. The multipliers must balance it, and be slopes of the loss. */
function expectOptimal({ status, x, v }, slopesAt, gradient) {
  expect(status).toBe('solved');
  const u = y.map((entry) => (x.b?.[0] ?? 0) - entry);
  const balance = Array.from(x.w, gradient);
  values.forEach((entry, k) => {
    u[rows[k]] += entry * x.w[cols[k]];
    balance[cols[k]] += entry * v.loss[rows[k]];
  });
  if (x.b) balance.push(v.loss.reduce((sum, entry) => sum + entry));
  expect(largest(balance)).toBeLessThan(1e-9);
  const outside = u.map((at, i) => Math.max(0, slopesAt(at, i)[0] - v.loss[i], v.loss[i] - slopesAt(at, i)[1]));
  expect(largest(outside)).toBeLessThan(1e-9);
}

const fit = (fn, ...others) => ({
  variables: { w: FEATURES },
  terms: [{ fn, of: { w: X }, minus: y, name: 'loss' }, ...others],
});
const ridge = (weight) => ({ fn: squaredL2({ weight }), of: 'w' });

it.each(Object.keys(LOSSES))('fits %s by its dual', (name) => {
  const [fn, slopesAt] = LOSSES[name];
  const result = minimize(fit(fn, ridge(4)));
  expect(result.plan.method).toBe('coordinate-descent');
  expectOptimal(result, slopesAt, (w) => 4 * w);
});

it('fits an intercept, which is an equation of the dual', () => {
  const [fn, slopesAt] = LOSSES.hinge;
  const problem = fit(fn, ridge(4));
  problem.variables.b = 1;
  problem.terms[0].of.b = y.map(() => [1]);
  const result = minimize(problem);
  expect(result.plan.method).toBe('coordinate-descent');
  expectOptimal(result, slopesAt, (w) => 4 * w);
});

it('takes a ridge of uneven weights about a centre, and a linear term', () => {
  const [fn, slopesAt] = LOSSES.pinball;
  const [centre, tilt] = [random.vector(FEATURES), random.vector(FEATURES)];
  const weights = centre.map((_, j) => 2 + (j % 5));
  const tilted = { fn: linear({ coefficients: tilt }), of: 'w' };
  expectOptimal(minimize(fit(fn, ridge(weights), tilted)), slopesAt, (w, j) => weights[j] * w + tilt[j]);
  expectOptimal(
    minimize(fit(fn, { ...ridge(weights), minus: centre })),
    slopesAt,
    (w, j) => weights[j] * (w - centre[j]),
  );
});

it('follows updates of the ridge and of the loss', () => {
  const solver = createSolver(fit(LOSSES.hinge[0], ridge(16)));
  expectOptimal(solver.solve(), LOSSES.hinge[1], (w) => 16 * w);
  solver.update({ terms: { 1: { fn: squaredL2({ weight: 4 }) } } });
  expectOptimal(solver.solve(), LOSSES.hinge[1], (w) => 4 * w);
  solver.update({ terms: { loss: { fn: LOSSES.pinball[0] } } });
  expectOptimal(solver.solve(), LOSSES.pinball[1], (w) => 4 * w);
  solver.dispose();
});

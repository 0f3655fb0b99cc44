/** Problems on images, judged by their optimality conditions. Iteration counts are capped at about twice today's. */
import * as s from 'saddleform';
import { describe, expect, test } from 'vitest';
import { distance, dot, largest, minus, plus } from '../algebra.js';
import { seeded } from '../random.js';

const range = (count, entry = (k) => k) => Array.from({ length: count }, (_, k) => entry(k));
const apply = (map, u) => Array.from(s.applyMap(map, u));
const adjoint = (map, u) => apply(s.transpose(map), u);

/** A disc and a bar on a ramp, in each channel. */
function picture([height, width], channels = 1) {
  return range(channels * height * width, (k) => {
    const [channel, i, j] = [Math.floor(k / (height * width)), Math.floor(k / width) % height, k % width];
    const disc = Math.hypot(i / height - 0.4, j / width - 0.5) < 0.3;
    return (0.2 * j) / width + disc / (2 + channel) + 0.3 * (i > 0.8 * height);
  });
}

const noisy = (clean, level) => {
  const { normal } = seeded(clean.length);
  return clean.map((entry) => entry + level * normal());
};

function blur(shape, boundary) {
  const taps = range(7, (k) => Math.exp(-((k - 3) ** 2) / 4) / 3.5);
  return s.convolution({ shape, boundary, kernel: taps.map((a) => taps.map((b) => a * b)) });
}

/** Total variation, written out so that the result has its multipliers. */
function variation(shape, weight, channels = 1) {
  const pixels = shape[0] * shape[1];
  const channel = (c) => s.selection({ indices: range(pixels, (k) => c * pixels + k), size: channels * pixels });
  const map = s.vstack(...range(channels, (c) => s.compose(s.differences({ shape }), channel(c))));
  const groups = range(pixels, (k) => range(2 * channels, (plane) => plane * pixels + k));
  const term = { name: 'variation', fn: s.groupL2({ groups, weight }), of: { u: map } };
  const norms = (flat) => groups.map((group) => Math.hypot(...group.map((j) => flat[j])));
  /** Checks that v is in the dual ball, and returns the Fenchel gap. */
  const gap = (u, v) => {
    expect(largest(norms(v))).toBeLessThan(weight * (1 + 1e-12));
    return weight * norms(apply(map, u)).reduce((a, b) => a + b) - dot(v, apply(map, u));
  };
  return { term, map, gap };
}

const rootMeanSquare = (u) => Math.sqrt(dot(u, u) / u.length);

describe('deblurring by total variation', () => {
  test.each([
    ['reflect', 0.002],
    ['zero', 0.02],
  ])('with boundary %s and weight %s', (boundary, weight) => {
    const shape = [101, 103];
    const K = blur(shape, boundary);
    const y = noisy(apply(K, picture(shape)), 0.01);
    const { term, map, gap } = variation(shape, weight);
    const terms = [{ fn: s.squaredL2(), of: { u: K }, minus: y }, term];
    const { status, x, v, objective, iterations } = s.minimize({ variables: { u: y.length }, terms });
    expect(status).toBe('solved');
    expect(iterations).toBeLessThan(1500);
    expect(gap(x.u, v.variation)).toBeLessThan(1e-6 * objective);
    const slope = plus(adjoint(K, minus(apply(K, x.u), y)), adjoint(map, v.variation));
    expect(rootMeanSquare(slope)).toBeLessThan(2e-4 * weight);
  });

  test('takes the same steps whether or not it reports', () => {
    const shape = [66, 65];
    const K = blur(shape, 'reflect');
    const terms = [
      { fn: s.squaredL2(), of: { u: K }, minus: noisy(apply(K, picture(shape)), 0.01) },
      { fn: s.totalVariation({ shape, weight: 0.002 }), of: 'u' },
    ];
    const solve = (onProgress) => s.minimize({ variables: { u: 66 * 65 }, terms }, { onProgress });
    expect(solve(() => {}).x.u).toEqual(solve().x.u);
  });
});

describe('denoising several channels', () => {
  const fit = (y) => ({ fn: s.squaredL2(), of: 'u', minus: y });

  test.each([
    [[41, 45], 3],
    [[48, 46], 2],
  ])('of %j, with %s that share edges', (shape, channels) => {
    const y = noisy(picture(shape, channels), 0.1);
    const { term, map, gap } = variation(shape, 0.15, channels);
    const { status, plan, x, v, objective } = s.minimize({ variables: { u: y.length }, terms: [fit(y), term] });
    expect([status, plan.method]).toEqual(['solved', 'chambolle-pock']);
    const slope = plus(minus(x.u, y), adjoint(map, v.variation));
    expect(gap(x.u, v.variation) + dot(slope, slope) / 2).toBeLessThan(1.01e-6 * objective);
    const builtIn = { fn: s.totalVariation({ shape, channels, weight: 0.15 }), of: 'u' };
    expect(distance(s.minimize({ variables: { u: y.length }, terms: [fit(y), builtIn] }).x.u, x.u)).toBeLessThan(1e-9);
  });

  test.each([
    [1e-30, 0],
    [1e-8, 0],
    [1e8, 0],
    [1e30, 0],
    [1, 300],
  ])('in units of %d and at a level of %d, which single precision may not hold', (unit, level) => {
    const shape = [41, 47];
    const y = noisy(picture(shape, 3), 0.1).map((pixel) => unit * (pixel + level));
    const { term, map, gap } = variation(shape, 0.15 * unit, 3);
    const problem = { variables: { u: y.length }, terms: [fit(y), term] };
    const { status, plan, x, v, objective } = s.minimize(problem, { tolerance: 1e-8 });
    expect([status, plan.method]).toEqual(['solved', 'chambolle-pock']);
    const slope = plus(minus(x.u, y), adjoint(map, v.variation));
    expect(gap(x.u, v.variation) + dot(slope, slope) / 2).toBeLessThan(1.01e-8 * objective);
  });

  test('goes on from a result that it is given', () => {
    const shape = [41, 45];
    const y = noisy(picture(shape, 3), 0.1);
    const terms = [fit(y), { fn: s.totalVariation({ shape, channels: 3, weight: 0.15 }), of: 'u' }];
    const solver = s.createSolver({ variables: { u: y.length }, terms });
    const start = solver.solve({ maxIterations: 20 });
    expect(solver.solve({ maxIterations: 20, start }).residuals.gap).toBeLessThan(start.residuals.gap / 2);
    expect(solver.solve({ start }).status).toBe('solved');
    solver.dispose();
  });

  test('under the L1 norm, which treats each on its own', () => {
    const shape = [47, 45];
    const pixels = shape[0] * shape[1];
    const y = noisy(picture(shape, 2), 0.1);
    const weight = range(pixels, (k) => 0.02 * (k % 5));
    const solve = (data, channels) => {
      const fn = s.totalVariation({ shape, channels, weight, isotropic: false });
      return s.minimize({ variables: { u: data.length }, terms: [fit(data), { fn, of: 'u' }] });
    };
    const both = solve(y, 2);
    const apart = solve(y.slice(0, pixels), 1).objective + solve(y.slice(pixels), 1).objective;
    expect([both.status, both.plan.method]).toEqual(['solved', 'chambolle-pock']);
    expect(Math.abs(both.objective / apart - 1)).toBeLessThan(2e-6);
  });
});

test('a vast image is denoised in little memory, also with no tolerance and no factor', () => {
  const shape = [512, 513];
  const y = noisy(picture(shape), 0.1);
  const terms = [
    { fn: s.squaredL2(), of: 'u', minus: y },
    { fn: s.totalVariation({ shape, weight: 0.1 }), of: 'u' },
  ];
  const options = { tolerance: 0, factorize: false, maxIterations: 120, memoryLimit: 400 * y.length };
  const { status, iterations, plan, residuals } = s.minimize({ variables: { u: y.length }, terms }, options);
  expect([status, iterations, plan.method]).toEqual(['iteration-limit', 120, 'chambolle-pock']);
  expect(residuals.gap).toBeLessThan(1e-3);
});

describe.each([
  ['wavelet', (shape) => s.wavelet({ shape, family: 'db2' })],
  ['transposed cosine transform', (shape) => s.transpose(s.dct({ shape }))],
])('a norm of a %s', (_, transform) => {
  const shape = [20, 23];
  const size = shape[0] * shape[1];
  const W = transform(shape);
  const shift = range(size, (k) => 0.01 * (k % 3));
  const K = s.selection({ indices: range(size).filter((k) => k % 7 < 4), size });
  const y = noisy(apply(K, picture(shape)), 0.01);
  const penalty = (weight) => ({ name: 'norm', fn: s.l1({ weight }), of: { u: W }, minus: shift });
  const problem = { variables: { u: size }, terms: [{ fn: s.squaredL2(), of: { u: K }, minus: y }, penalty(0.02)] };

  function expectOptimal({ status, x, v }, weight) {
    expect(status).toBe('solved');
    const coefficients = minus(apply(W, x.u), shift);
    const shrunk = plus(coefficients, v.norm).map((entry) => Math.sign(entry) * Math.max(Math.abs(entry) - weight, 0));
    expect(distance(shrunk, coefficients)).toBeLessThan(1e-10);
    expect(largest(plus(adjoint(K, minus(apply(K, x.u), y)), adjoint(W, v.norm)))).toBeLessThan(1e-6);
  }

  test('has its multipliers, and resumes from them', () => {
    const start = s.minimize(problem);
    expectOptimal(start, 0.02);
    const again = s.minimize(problem, { start });
    expectOptimal(again, 0.02);
    expect(again.iterations).toBeLessThan(start.iterations / 2);
  });

  test('follows an update', () => {
    const solver = s.createSolver(problem);
    solver.solve();
    solver.update({ terms: { norm: { fn: s.l1({ weight: 0.05 }) } } });
    expectOptimal(solver.solve(), 0.05);
    solver.dispose();
  });

  test('has no part in a proof of infeasibility', () => {
    const balls = [0, 1].map((centre) => ({ fn: s.l2Ball(), of: { u: K }, minus: y.map(() => centre) }));
    const named = balls.map((term, k) => ({ ...term, name: `ball${k}` }));
    const { status, certificate } = s.minimize({ variables: { u: size }, terms: [penalty(0.02), ...named] });
    expect([status, largest(certificate.v.norm)]).toEqual(['infeasible', 0]);
    const { ball0, ball1 } = certificate.v;
    expect(largest(plus(ball0, ball1))).toBeLessThan(1e-6 * largest(ball0));
  });
});

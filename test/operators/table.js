/**
 * Every function and set, with naive twins. An entry is `{ name, sizes, make }`, and `make(random, size)` gives
 * `{ fn, value, dual }`: the operator, its value and the value of its conjugate. One of the two may be missing where
 * it is itself a minimisation. Functions of one coordinate at a time that are smooth within their domain also give
 * `slope(x, j)`. An entry marked `needsSolve` is a compound with no kernel of its own.
 */
import * as s from 'saddleform';
import { dot, largest, minus, norm, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import * as twins from './twins.js';

const { chunks, huberOf, negativeLog, total, within, xLogX } = twins;
const { abs, exp, log, max, min, sign } = Math;

const SIZES = [1, 2, 7, 12];
const entry = (name, make, sizes = SIZES) => ({ name, make, sizes });
const compound = (name, make, sizes) => ({ ...entry(name, make, sizes), needsSolve: true });
const positive = (random, size) => random.vector(size).map((x) => exp(x / 2));
const one = (random) => positive(random, 1)[0];
const absolute = (u) => Array.from(u, abs);
const opposite = (u) => scaled(-1, u);

/** Σ weight·φ(u, a), whose conjugate is Σ weight·φ*(v/weight, a). */
const elementwise = (name, create, phi, dual, slope, parameter = positive) =>
  entry(name, (random, size) => {
    const [weight, a] = [positive(random, size), parameter(random, size)];
    return {
      fn: create(weight, a),
      value: (u) => total(u, (x, j) => weight[j] * phi(x, a[j])),
      dual: (v) => total(v, (y, j) => weight[j] * dual(y / weight[j], a[j])),
      slope: slope && ((x, j) => weight[j] * slope(x, a[j])),
    };
  });

const fractions = (random, size) => Array.from({ length: size }, () => 0.05 + 0.9 * random.uniform());
const signs = (random, size) => random.vector(size).map(sign);
const exponents = (random, size) => Array.from({ length: size }, () => [1.2, 1.5, 2, 2.7, 3, 5][random.integer(0, 5)]);
const powerDual = (y, p) => (p - 1) * (abs(y) / p) ** (p / (p - 1));

const separable = [
  elementwise(
    'l1',
    (weight) => s.l1({ weight }),
    abs,
    (y) => within(abs(y) - 1),
  ),
  elementwise(
    'squaredL2',
    (weight) => s.squaredL2({ weight }),
    (x) => (x * x) / 2,
    (y) => (y * y) / 2,
    (x) => x,
  ),
  elementwise(
    'linear',
    (coefficients) => s.linear({ coefficients }),
    (x) => x,
    (y) => within(abs(y - 1)),
  ),
  elementwise(
    'elasticNet',
    (l1, a) => s.elasticNet({ l1, l2: l1.map((w, j) => w * a[j]) }),
    (x, a) => abs(x) + (a * x * x) / 2,
    (y, a) => max(abs(y) - 1, 0) ** 2 / (2 * a),
  ),
  elementwise(
    'huber',
    (weight, threshold) => s.huber({ weight, threshold }),
    huberOf,
    (y, a) => (y * y) / 2 + within(abs(y) - a),
    (x, a) => max(-a, min(x, a)),
  ),
  elementwise(
    'hinge',
    (weight) => s.hinge({ weight }),
    (x) => max(0, 1 - x),
    (y) => y + within(y, -1 - y),
  ),
  elementwise(
    'squaredHinge',
    (weight) => s.squaredHinge({ weight }),
    (x) => max(0, 1 - x) ** 2,
    (y) => y + (y * y) / 4 + within(y),
    (x) => -2 * max(0, 1 - x),
  ),
  elementwise(
    'logistic',
    (weight) => s.logistic({ weight }),
    (x) => Math.log1p(exp(-x)),
    (y) => xLogX(-y) + xLogX(1 + y),
    (x) => -1 / (1 + exp(x)),
  ),
  elementwise(
    'hinge with labels',
    (weight, labels) => s.hinge({ weight, labels }),
    (x, a) => max(0, 1 - a * x),
    (y, a) => a * y + within(a * y, -1 - a * y),
    undefined,
    signs,
  ),
  elementwise(
    'squaredHinge with labels',
    (weight, a) => s.squaredHinge({ weight, labels: a.map((label) => label > 0) }),
    (x, a) => max(0, 1 - a * x) ** 2,
    (y, a) => a * y + (y * y) / 4 + within(a * y),
    (x, a) => -2 * a * max(0, 1 - a * x),
    signs,
  ),
  elementwise(
    'logistic with labels',
    (weight, a) => s.logistic({ weight, labels: a.map((label) => max(label, 0)) }),
    (x, a) => Math.log1p(exp(-a * x)),
    (y, a) => xLogX(-a * y) + xLogX(1 + a * y),
    (x, a) => -a / (1 + exp(a * x)),
    signs,
  ),
  elementwise(
    'reciprocal',
    (weight, exponent) => s.reciprocal({ weight, exponent }),
    (x, p) => (x > 0 ? x ** -p : Infinity),
    (y, p) => -(1 + p) * (max(-y, 0) / p) ** (p / (1 + p)) + within(y),
    (x, p) => (x > 0 ? -p * x ** (-p - 1) : -Infinity),
  ),
  elementwise(
    'negativeRoot',
    (weight, exponent) => s.negativeRoot({ weight, exponent }),
    (x, p) => (x >= 0 ? -(x ** p) : Infinity),
    (y, p) => (y < 0 ? (1 - p) * (-y / p) ** (p / (p - 1)) : Infinity),
    (x, p) => (x > 0 ? -p * x ** (p - 1) : -Infinity),
    fractions,
  ),
  elementwise(
    'exponential',
    (weight) => s.exponential({ weight }),
    exp,
    (y) => xLogX(y) - y,
    exp,
  ),
  elementwise(
    'logPoisson',
    (weight, counts) => s.logPoisson({ weight, counts }),
    (x, c) => exp(x) - c * x,
    (y, c) => xLogX(y + c) - y - c,
    (x, c) => exp(x) - c,
  ),
  elementwise(
    'pinball',
    (weight, quantile) => s.pinball({ weight, quantile }),
    (x, q) => max(q * x, (q - 1) * x),
    (y, q) => within(y - q, q - 1 - y),
    undefined,
    fractions,
  ),
  elementwise(
    'epsilonInsensitive',
    (weight, epsilon) => s.epsilonInsensitive({ weight, epsilon }),
    (x, a) => max(0, abs(x) - a),
    (y, a) => a * abs(y) + within(abs(y) - 1),
  ),
  elementwise(
    'poisson',
    (weight, counts) => s.poisson({ weight, counts }),
    (x, c) => x + c * negativeLog(x),
    (y, c) => c * (log(c) - 1 + negativeLog(1 - y)),
    (x, c) => (x > 0 ? 1 - c / x : -Infinity),
  ),
  elementwise(
    'poisson with no counts',
    (weight) => s.poisson({ weight, counts: 0 }),
    (x) => x + within(-x),
    (y) => within(y - 1),
  ),
  elementwise(
    'logBarrier',
    (weight) => s.logBarrier({ weight }),
    negativeLog,
    (y) => negativeLog(-y) - 1,
    (x) => (x > 0 ? -1 / x : -Infinity),
  ),
  elementwise(
    'negativeEntropy',
    (weight) => s.negativeEntropy({ weight }),
    xLogX,
    (y) => exp(y - 1),
    (x) => log(max(x, 0)) + 1,
  ),
  elementwise(
    'kullbackLeibler',
    (weight, reference) => s.kullbackLeibler({ weight, reference }),
    (x, r) => xLogX(x) - x * log(r) - x + r,
    (y, r) => r * Math.expm1(y),
    (x, r) => log(max(x, 0) / r),
  ),
  elementwise(
    'power',
    (weight, exponent) => s.power({ weight, exponent }),
    (x, p) => abs(x) ** p,
    powerDual,
    (x, p) => sign(x) * p * abs(x) ** (p - 1),
    exponents,
  ),
  elementwise(
    'one-sided power',
    (weight, exponent) => s.power({ weight, exponent, oneSided: true }),
    (x, p) => max(x, 0) ** p,
    (y, p) => powerDual(y, p) + within(-y),
    (x, p) => p * max(x, 0) ** (p - 1),
    exponents,
  ),
  elementwise(
    'first power',
    (weight) => s.power({ weight, exponent: 1 }),
    abs,
    (y) => within(abs(y) - 1),
  ),
  elementwise(
    'box',
    (w, upper) => s.box({ lower: -0.5, upper }),
    (x, a) => within(-0.5 - x, x - a),
    (y, a) => max(-0.5 * y, a * y),
  ),
  elementwise(
    'nonnegative',
    () => s.nonnegative(),
    (x) => within(-x),
    (y) => within(y),
  ),
  elementwise(
    'nonpositive',
    () => s.nonpositive(),
    (x) => within(x),
    (y) => within(-y),
  ),
  elementwise(
    'point',
    (w, at) => s.point({ at }),
    (x, a) => within(abs(x - a)),
    (y, a) => a * y,
  ),
  elementwise(
    'linfBall',
    (w, radius) => s.linfBall({ radius }),
    (x, a) => within(abs(x) - a),
    (y, a) => a * abs(y),
  ),
];

/** A norm and the ball of its dual norm, each the conjugate of the other. */
const normAndBall = (normName, ballName, measure, dualMeasure, sizes) => {
  const twinsFor = (r) => [(u) => r * measure(u), (v) => within(dualMeasure(v) - r)];
  return [normName, ballName].map((name, ball) =>
    entry(
      name,
      (random) => {
        const r = one(random);
        return {
          fn: s[name](ball ? { radius: r } : { weight: r }),
          value: twinsFor(r)[ball],
          dual: twinsFor(r)[1 - ball],
        };
      },
      sizes,
    ),
  );
};

const simplexTwin = (u, mass) => within(opposite(u), abs(total(u) - mass));
const quadraticTwins = (matrix, q) => ({
  value: (u) => dot(u, times(matrix, u)) / 2 + dot(q, u),
  dual: (v) => dot(minus(v, q), twins.solved(matrix, minus(v, q))) / 2,
});

const logSumExpOf = (row) => log(total(row, exp));

const geometricMean = (u) => exp(total(u, log) / u.length);

const coupled = [
  entry('negativeGeometricMean', (random, size) => {
    const weight = one(random);
    return {
      fn: s.negativeGeometricMean({ weight }),
      value: (u) => (u.every((x) => x >= 0) ? -weight * geometricMean(u) : Infinity),
      dual: (v) => (v.every((y) => y < 0) ? within(weight - size * geometricMean(opposite(v))) : Infinity),
    };
  }),
  entry(
    'quadraticOverLinear in blocks',
    (random) => {
      const weight = one(random);
      return {
        fn: s.quadraticOverLinear({ weight, dimension: 3 }),
        value: (u) => total(chunks(u, 3), ([t, ...z]) => (t > 0 ? (weight * dot(z, z)) / t : within(-t, norm(z)))),
        dual: (v) => within(chunks(v, 3).map(([t, ...z]) => t + dot(z, z) / (4 * weight))),
      };
    },
    [3, 12],
  ),
  entry(
    'logSumExp of rows',
    (random, size) => {
      const weight = positive(random, size / 3);
      return {
        fn: s.logSumExp({ dimension: 3, weight }),
        value: (u) => total(chunks(u, 3), (row, i) => weight[i] * logSumExpOf(row)),
      };
    },
    [3, 12],
  ),
  entry(
    'multinomial',
    (random, size) => {
      const weight = positive(random, size / 3);
      const labels = weight.map(() => random.integer(0, 2));
      return {
        fn: s.multinomial({ labels, classes: 3, weight }),
        value: (u) => total(chunks(u, 3), (row, i) => weight[i] * (logSumExpOf(row) - row[labels[i]])),
      };
    },
    [3, 12],
  ),
  ...normAndBall('l2', 'l2Ball', norm, norm),
  ...normAndBall('linf', 'l1Ball', largest, (v) => total(v, abs), [...SIZES, 101]),
  entry('maximum', () => ({
    fn: s.maximum({ weight: 2 }),
    value: (u) => 2 * max(...u),
    dual: (v) => simplexTwin(v, 2),
  })),
  entry(
    'simplex',
    () => ({ fn: s.simplex({ total: 2 }), value: (u) => simplexTwin(u, 2), dual: (v) => 2 * max(...v) }),
    [...SIZES, 101],
  ),
  entry(
    'cappedSimplex',
    (random, size) => {
      const upper = positive(random, size);
      const mass = total(upper) * min(1, 1.2 * random.uniform());
      return {
        fn: s.cappedSimplex({ total: mass, upper }),
        value: (u) => simplexTwin(u, mass) + within(minus(u, upper)),
        dual: (v) => twins.knapsack(v, upper, mass),
      };
    },
    [...SIZES, 101],
  ),
  entry('huberNorm', () => ({
    fn: s.huberNorm({ threshold: 1.5, weight: 2 }),
    value: (u) => 2 * huberOf(norm(u), 1.5),
    dual: (v) => dot(v, v) / 4 + within(norm(v) - 3),
  })),
  entry('logSumExp', () => ({
    fn: s.logSumExp({ weight: 2 }),
    value: (u) => 2 * log(total(u, exp)),
    dual: (v) => 2 * total(v, (y) => xLogX(y / 2)) + simplexTwin(v, 2),
  })),
  entry('sortedL1', (random, size) => {
    const weights = twins.descending(positive(random, size));
    const sorted = (u) => twins.descending(absolute(u));
    return {
      fn: s.sortedL1({ weights }),
      value: (u) => dot(weights, sorted(u)),
      dual: (v) => within(twins.runningSums(minus(sorted(v), weights))),
    };
  }),
  entry(
    'totalVariation1d',
    (random, size) => {
      const weight = positive(random, size - 1);
      return {
        fn: s.totalVariation1d({ weight }),
        value: (u) => total(weight, (w, j) => w * abs(u[j + 1] - u[j])),
        dual: (v) => within(minus(absolute(twins.runningSums(v)), [...weight, 0])),
      };
    },
    [...SIZES, 60],
  ),
  entry('totalVariation of one row', (random, size) => ({
    fn: s.totalVariation({ shape: [1, size] }),
    value: (u) => total(twins.gradients(u, size), norm),
    dual: (v) =>
      within(
        absolute(twins.runningSums(v)).map((z) => z - 1),
        abs(total(v)),
      ),
  })),
  entry(
    'groupL2 in blocks',
    (random, size) => {
      const weight = positive(random, size / 3);
      const norms = (u) => chunks(u, 3).map(norm);
      return {
        fn: s.groupL2({ groups: 3, weight }),
        value: (u) => dot(weight, norms(u)),
        dual: (v) => within(minus(norms(v), weight)),
      };
    },
    [3, 9],
  ),
  entry(
    'groupL2 with a free coordinate',
    () => {
      const groups = [[4, 0], [2], [1, 6, 5]];
      return {
        fn: s.groupL2({ groups }),
        value: (u) => total(twins.groupNorms(u, groups)),
        dual: (v) => within(max(...twins.groupNorms(v, groups)) - 1, abs(v[3])),
      };
    },
    [7],
  ),
  ...[
    ['halfSpace', { upper: 0.5 }],
    ['slab', { lower: -1, upper: 0.5 }],
    ['slab', { lower: 0, upper: 0 }],
  ].map(([name, bounds]) =>
    entry(`${name} ${JSON.stringify(bounds)}`, (random, size) => {
      const normal = random.vector(size);
      const { lower = -Infinity, upper } = bounds;
      const dual = (v) => {
        const t = dot(v, normal) / dot(normal, normal);
        return within(norm(plus(v, normal, -t))) + (t < -1e-9 ? t * lower : t * upper);
      };
      return {
        fn: s[name]({ normal, ...bounds }),
        value: (u) => within(dot(normal, u) - upper, lower - dot(normal, u)),
        dual,
      };
    }),
  ),
  entry('affineSubspace with a dependent row', (random, size) => {
    const rows = random.matrix(Math.ceil(size / 2), size);
    const member = random.vector(size);
    const matrix = [plus(rows[0], rows.at(-1), 2), ...rows];
    return {
      fn: s.affineSubspace({ matrix, target: times(matrix, member) }),
      value: (u) => within(largest(times(matrix, minus(u, member)))),
      dual: (v) => twins.subspaceSupport(rows, times(rows, member), v),
    };
  }),
  entry('quadratic', (random, size) => {
    const rows = random.matrix(size, size + 3);
    const [matrix, coefficients] = [rows.map((row) => times(rows, row)), random.vector(size)];
    return { fn: s.quadratic({ matrix, coefficients }), ...quadraticTwins(matrix, coefficients) };
  }),
  entry('distance', () => ({
    fn: s.distance({ set: s.l2Ball(), weight: 2 }),
    value: (u) => 2 * max(norm(u) - 1, 0),
    dual: (v) => norm(v) + within(norm(v) - 2),
  })),
  entry('squaredDistance', () => ({
    fn: s.squaredDistance({ set: s.l2Ball(), weight: 2 }),
    value: (u) => max(norm(u) - 1, 0) ** 2,
    dual: (v) => norm(v) + dot(v, v) / 4,
  })),
];

/** A product of cones. The conjugate is the indicator of the polar, which is minus the dual cone. */
const cone = (name, create, length, inside, insideDual, sizes) =>
  entry(
    name,
    (random, size) => {
      const alpha = fractions(random, size / (length ?? size));
      const product = (test, u) => total(chunks(u, length ?? size), (block, k) => test(block, alpha[k]));
      return { fn: create(alpha), value: (u) => product(inside, u), dual: (v) => product(insideDual, opposite(v)) };
    },
    sizes,
  );

const rising = (u) => within(u.slice(1).map((x, j) => u[j] - x));
const risingDual = (v) => within(twins.runningSums(v), abs(total(v)));

const cones = [
  cone('secondOrderCone', () => s.secondOrderCone(), undefined, twins.inSecondOrder, twins.inSecondOrder),
  cone(
    'secondOrderCone in blocks',
    () => s.secondOrderCone({ dimension: 3 }),
    3,
    twins.inSecondOrder,
    twins.inSecondOrder,
    [9],
  ),
  cone('rotatedCone', () => s.rotatedCone(), undefined, twins.inRotated, twins.inRotated, [2, 3, 7]),
  cone(
    'exponentialCone',
    () => s.exponentialCone(),
    3,
    twins.inExponential,
    ([a, b, c]) => twins.inExponential([a - b, -a, c]),
    [3, 60],
  ),
  cone(
    'powerCone',
    (exponent) => s.powerCone({ exponent }),
    3,
    twins.inPower,
    ([a, b, c], p) => twins.inPower([a / p, b / (1 - p), c], p),
    [3, 60],
  ),
  cone('monotoneCone', () => s.monotoneCone(), undefined, rising, risingDual),
  cone(
    'decreasing monotoneCone',
    () => s.monotoneCone({ decreasing: true }),
    undefined,
    (u) => rising(opposite(u)),
    (v) => risingDual(opposite(v)),
  ),
];

const SHAPES = { 1: [1, 1], 3: [3, 1], 9: [3, 3], 10: [2, 5], 15: [5, 3], 36: [6, 6] };
const ofMatrix = (name, sizes, parameters, value, dual) =>
  entry(
    name,
    (random, size) => {
      const shape = SHAPES[size];
      return {
        fn: s[name]({ shape, ...parameters }),
        value: (u) => value(u, shape[1]),
        dual: (v) => dual(v, shape[1]),
      };
    },
    sizes,
  );
const { eigenvalues, singularValues, symmetric } = twins;

const matrices = [
  ofMatrix(
    'nuclearNorm',
    [1, 3, 9, 10, 15],
    { weight: 2 },
    (u, n) => 2 * total(singularValues(u, n)),
    (v, n) => within(max(...singularValues(v, n)) - 2),
  ),
  ofMatrix(
    'nuclearBall',
    [1, 3, 9, 10, 15],
    { radius: 2 },
    (u, n) => within(total(singularValues(u, n)) - 2),
    (v, n) => 2 * max(...singularValues(v, n)),
  ),
  ofMatrix(
    'psdCone',
    [1, 9, 36],
    {},
    (u, n) => symmetric(u, n) + within(opposite(eigenvalues(u, n))),
    (v, n) => within(eigenvalues(v, n)),
  ),
  ofMatrix(
    'negativeLogDet',
    [1, 9, 36],
    {},
    (u, n) => symmetric(u, n) + total(eigenvalues(u, n), negativeLog),
    (v, n) => total(opposite(eigenvalues(v, n)), negativeLog) - n,
  ),
];

const OVERLAPPING = [
  [0, 1, 2],
  [2, 3],
  [3, 4, 0],
];

const compounds = [
  ...[true, false].map((isotropic) =>
    compound(
      `totalVariation, isotropic ${isotropic}`,
      (random, size) => {
        const weight = positive(random, size);
        const value = (u) =>
          total(twins.gradients(u, 3), (pair, j) => weight[j] * (isotropic ? norm(pair) : total(pair, abs)));
        return { fn: s.totalVariation({ shape: [size / 3, 3], weight, isotropic }), value };
      },
      [6, 15],
    ),
  ),
  compound('leastSquares', (random, size) => {
    const [matrix, target] = [random.matrix(size + 3, size), random.vector(size + 3)];
    const columns = transposed(matrix);
    const { dual } = quadraticTwins(
      columns.map((column) => times(columns, column)),
      opposite(times(columns, target)),
    );
    return {
      fn: s.leastSquares({ matrix, target }),
      value: (u) => norm(minus(times(matrix, u), target)) ** 2 / 2,
      dual: (v) => dual(v) - dot(target, target) / 2,
    };
  }),
  compound(
    'overlapping groupL2',
    () => ({ fn: s.groupL2({ groups: OVERLAPPING }), value: (u) => total(twins.groupNorms(u, OVERLAPPING)) }),
    [5],
  ),
  compound(
    'latentGroupL2',
    () => ({
      fn: s.latentGroupL2({ groups: OVERLAPPING, weight: 3 }),
      dual: (v) => within(max(...twins.groupNorms(v, OVERLAPPING)) - 3),
    }),
    [5],
  ),
  compound('sum', () => ({
    fn: s.sum(s.l1(), s.l2(), s.huber()),
    value: (u) => total(u, (x) => abs(x) + huberOf(x, 1)) + norm(u),
  })),
  compound('infimalConvolution', () => ({
    fn: s.infimalConvolution(s.l2Ball(), s.l1Ball()),
    dual: (v) => norm(v) + largest(v),
  })),
  compound('parallelSum', () => ({
    fn: s.parallelSum(s.l2Ball(), s.linfBall()),
    dual: (v) => norm(v) + total(v, abs),
  })),
];

/** Each rule takes the twins of a function and a vector, and gives the twins of the result. */
const RULES = {
  conjugate: ({ fn, value, dual }) => ({ fn: s.conjugate(fn), value: dual, dual: value }),
  scale: ({ fn, value, dual }) => ({
    fn: s.scale(fn, 3),
    value: value && ((u) => 3 * value(u)),
    dual: dual && ((v) => 3 * dual(scaled(1 / 3, v))),
  }),
  translate: ({ fn, value, dual }, w) => ({
    fn: s.translate(fn, w),
    value: value && ((u) => value(minus(u, w))),
    dual: dual && ((v) => dual(v) + dot(v, w)),
  }),
  tilt: ({ fn, value, dual }, w) => ({
    fn: s.tilt(fn, w),
    value: value && ((u) => value(u) + dot(u, w)),
    dual: dual && ((v) => dual(minus(v, w))),
  }),
  moreauEnvelope: ({ fn, dual }) => ({ fn: s.moreauEnvelope(fn, 0.5), dual: dual && ((v) => dual(v) + dot(v, v) / 4) }),
  'infimalConvolution with a square': ({ fn, dual }) => ({
    fn: s.infimalConvolution(s.squaredL2({ weight: 2 }), fn),
    dual: dual && ((v) => dual(v) + dot(v, v) / 4),
  }),
  'sum with a line and a square': ({ fn, value }, w) => ({
    fn: s.sum(s.linear({ coefficients: w }), fn, s.squaredL2({ weight: 2 })),
    value: value && ((u) => value(u) + dot(u, w) + dot(u, u)),
  }),
  separableSum: ({ fn, value, dual }, { length }) => ({
    fn: s.separableSum({ fn: s.squaredL2(), size: 1 }, { fn, size: length - 1 }),
    value: value && ((u) => u[0] ** 2 / 2 + value(u.slice(1))),
    dual: dual && ((v) => v[0] ** 2 / 2 + dual(v.slice(1))),
  }),
};

const plain = [...separable, ...coupled, ...cones, ...matrices, ...compounds];

const RULED =
  /^(l1|squaredL2|hinge|logistic|box|simplex|l2|quadratic|groupL2 in|affineSub|secondOrderCone in|leastSquares|latent|sum|infimal)( |$|space|Conv)/;

const ruled = Object.entries(RULES).flatMap(([rule, apply]) =>
  plain
    .filter(({ name }) => rule === 'conjugate' || RULED.test(name))
    .map(({ name, sizes, make, needsSolve }) => {
      const extra = rule === 'separableSum' ? 1 : 0;
      return {
        name: `${rule} of ${name}`,
        sizes: sizes.map((size) => size + extra),
        make: (random, size) => apply(make(random, size - extra), random.vector(size)),
        needsSolve,
        derived: true,
      };
    })
    .filter(({ make, sizes }) => {
      const { value, dual } = make(seeded(1), sizes[0]);
      return value ?? dual;
    }),
);

export const table = [...plain, ...ruled];

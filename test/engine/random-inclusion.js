/** Random inclusions and runs in the form of the reference trajectories, each with a known solution. */
import { dot, minus, plus, scaled, times, transposed } from '../algebra.js';

const frobenius = (matrix) => Math.sqrt(dot(matrix.flat(), matrix.flat()));
const apply = (op, u) => (op ? plus(times(op.matrix, u), op.offset ?? scaled(0, u)) : scaled(0, u));

function skew(random, size) {
  const half = random.matrix(size, size);
  const matrix = half.map((row, i) => row.map((entry, j) => 0.3 * (entry - half[j][i])));
  return { matrix, lipschitz: frobenius(matrix) };
}

function definite(random, size) {
  const root = random.matrix(size, size);
  const matrix = root.map((left, i) => root.map((right, j) => dot(left, right) / size + (i === j ? 0.3 : 0)));
  return { matrix, offset: random.vector(size), cocoercivity: 1 / frobenius(matrix) };
}

/** Three operators, any of them absent, with a point and the value of their sum there. */
function side(random, size, shared, strong) {
  const monotone = shared[random.integer(0, shared.length)];
  const cocoercive = strong || random.uniform() < 0.6 ? definite(random, size) : undefined;
  const lipschitz = random.uniform() < 0.6 ? skew(random, size) : undefined;
  const pairs = random.vector(size).map((u) => {
    if (!monotone) return [u, 0];
    const point =
      monotone.kind === 'box'
        ? Math.min(Math.max(u, monotone.lower), monotone.upper)
        : Math.sign(u) * Math.max(Math.abs(u) - monotone.weight, 0);
    return [point, u - point];
  });
  const point = pairs.map(([entry]) => entry);
  const value = plus(
    pairs.map(([, entry]) => entry),
    plus(apply(cocoercive, point), apply(lipschitz, point)),
  );
  return { operators: { monotone, cocoercive, lipschitz }, point, value };
}

/** With `strong`, every variable is strongly monotone, so that the solution's x is the only one. */
export function randomInclusion(random, strong = false) {
  const shared = [
    { kind: 'box', lower: -0.6, upper: 0.9 },
    { kind: 'l1', weight: 0.7 },
  ];
  const size = () => [1, 1, 2, 3, 5, 8][random.integer(0, 5)];
  const solution = { x: {}, y: {}, z: {}, v: {} };
  const [variables, couplings] = [{}, {}];
  for (let count = random.integer(1, 3); count > 0; count--) {
    const { operators, point, value } = side(random, size(), shared, strong);
    variables[`x${count}`] = { size: point.length, ...operators, rhs: value };
    solution.x[`x${count}`] = point;
  }
  const names = Object.keys(variables);
  for (let count = random.integer(0, 3); count > 0; count--) {
    const B = side(random, size(), shared);
    const { length } = B.point;
    const D = random.uniform() < 0.5 ? side(random, length, shared, true) : undefined;
    if (D) D.operators.cocoercive.offset = plus(D.operators.cocoercive.offset, minus(B.value, D.value));
    const z = D?.point ?? scaled(0, B.point);
    const of = {};
    let r = scaled(-1, plus(B.point, z));
    for (const name of names.filter((_, index) => index === count % names.length || random.uniform() < 0.6)) {
      of[name] = random.matrix(length, variables[name].size);
      r = plus(r, times(of[name], solution.x[name]));
      variables[name].rhs = plus(variables[name].rhs, times(transposed(of[name]), B.value));
    }
    const name = `k${count}`;
    couplings[name] = { size: length, of, minus: r, ...B.operators, ...(D && { parallel: D.operators }) };
    [solution.y[name], solution.z[name], solution.v[name]] = [B.point, z, B.value];
  }
  const x = names.flatMap((name) => solution.x[name]);
  const interaction = random.uniform() < 0.6 ? skew(random, x.length) : undefined;
  const pull = apply(interaction, x);
  for (const name of names) variables[name].rhs = plus(variables[name].rhs, pull.splice(0, variables[name].size));
  return { problem: { variables, couplings, interaction }, solution };
}

/** Steps within their bounds, a schedule within its window, and lags. */
export function randomRun(random, { variables, couplings, interaction }, length, nearest) {
  const each = (blocks, value) =>
    Object.fromEntries(Object.entries(blocks).map(([name, block]) => [name, value(block)]));
  const sides = [
    ...Object.values(variables),
    ...Object.values(couplings).flatMap((coupling) => [coupling, coupling.parallel]),
  ];
  const slack = 1 / (4 * Math.min(...sides.map((block) => block?.cocoercive?.cocoercivity ?? Infinity)));
  const step = (block, chi = 0) =>
    (0.3 + 0.6 * random.uniform()) / Math.max(0.5, (block?.lipschitz?.lipschitz ?? 0) + chi + slack);
  const [window, maxDelay] = [random.integer(0, 2), random.integer(0, 3)];
  const all = { ...variables, ...couplings };
  const last = each(all, () => 0);
  const iterations = Array.from({ length }, (_, n) => {
    const active = [variables, couplings].flatMap((blocks) => {
      const chosen = random.integer(0, Object.keys(blocks).length - 1);
      return Object.keys(blocks).filter(
        (name, index) => !n || index === chosen || n - last[name] > window || random.uniform() < 0.3,
      );
    });
    for (const name of active) last[name] = n;
    return {
      active,
      lag: each(all, () => random.integer(0, Math.min(n, maxDelay))),
      gamma: each(variables, (block) => step(block, interaction?.lipschitz)),
      mu: each(couplings, step),
      nu: each(couplings, ({ parallel }) => step(parallel)),
      sigma: each(couplings, () => 0.2 + 2 * random.uniform()),
      relaxation: 0.2 + 1.7 * random.uniform(),
    };
  });
  const point = (blocks) => each(blocks, ({ size }) => random.vector(size));
  const start = { x: point(variables), y: point(couplings), z: point(couplings), v: point(couplings) };
  return { nearest, window, maxDelay, start, iterations };
}

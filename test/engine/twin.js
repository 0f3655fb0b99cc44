/** Algorithms 1 and 2 written out naively, on problems of boxes, L1 norms and affine maps. */
import { dot, minus, plus, scaled, times, transposed } from '../algebra.js';

const zeros = (size) => new Array(size).fill(0);
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value, name)]));
const sum = (...vectors) => vectors.reduce((total, vector) => plus(total, vector));

const apply = (op, u) => (op ? plus(times(op.matrix, u), op.offset ?? zeros(u.length)) : zeros(u.length));

function resolve(op, step, u) {
  if (!op) return u;
  if (op.kind === 'box') return u.map((entry) => Math.min(Math.max(entry, op.lower), op.upper));
  return u.map((entry) => Math.sign(entry) * Math.max(Math.abs(entry) - step * op.weight, 0));
}

export function naiveSolver({ variables, couplings, interaction }, run) {
  const sides = Object.values(couplings).flatMap((coupling) => [coupling, coupling.parallel ?? {}]);
  const alpha = Math.min(
    ...[...Object.values(variables), ...sides].map((block) => block.cocoercive?.cocoercivity ?? Infinity),
  );
  const names = Object.keys(variables);
  const R = (x, name) => {
    const from = names.slice(0, names.indexOf(name)).reduce((count, earlier) => count + variables[earlier].size, 0);
    return apply(
      interaction,
      names.flatMap((each) => x[each]),
    ).slice(from, from + variables[name].size);
  };
  const L = (k, x) => sum(...Object.entries(couplings[k].of).map(([i, matrix]) => times(matrix, x[i])));
  const adjoint = (i, v) =>
    sum(
      zeros(variables[i].size),
      ...Object.entries(couplings)
        .filter(([, { of }]) => of[i])
        .map(([k, { of }]) => times(transposed(of[i]), v[k])),
    );

  function activateVariable(i, { x, v }, steps) {
    const { monotone, cocoercive, lipschitz, rhs } = variables[i];
    const gamma = steps.gamma[i];
    const l = sum(apply(lipschitz, x[i]), R(x, i), adjoint(i, v));
    const a = resolve(monotone, gamma, plus(x[i], minus(minus(rhs, l), apply(cocoercive, x[i])), gamma));
    const gap = minus(x[i], a);
    return { a, star: sum(scaled(1 / gamma, gap), scaled(-1, l), apply(lipschitz, a)), slack: dot(gap, gap) };
  }

  function activateCoupling(k, { x, y, z, v }, steps) {
    const e = plus(v[k], minus(L(k, x), sum(y[k], z[k], couplings[k].minus)), steps.sigma[k]);
    const side = (ops, point, step) => {
      const u = minus(v[k], apply(ops?.lipschitz, point));
      const b = ops
        ? resolve(ops.monotone, step, plus(point, minus(u, apply(ops.cocoercive, point)), step))
        : zeros(point.length);
      const gap = minus(point, b);
      return { b, star: sum(scaled(1 / step, gap), u, apply(ops?.lipschitz, b), scaled(-1, e)), slack: dot(gap, gap) };
    };
    const [B, D] = [side(couplings[k], y[k], steps.mu[k]), side(couplings[k].parallel, z[k], steps.nu[k])];
    return { e, B, D, slack: B.slack + D.slack };
  }

  const PARTS = ['x', 'y', 'z', 'v'];
  const flat = (state) => PARTS.flatMap((part) => Object.values(state[part]).flat());
  const shaped = (values) => {
    let at = 0;
    return Object.fromEntries(
      PARTS.map((part) => [part, mapValues(run.start[part], ({ length }) => values.slice(at, (at += length)))]),
    );
  };
  const history = [run.start];
  const latest = {};

  /** Takes one iteration; returns the new state, and how far a state lies outside the iteration's half-space. */
  return function step() {
    const n = history.length - 1;
    const { active, lag, relaxation } = run.iterations[n];
    for (const name of active) {
      const activate = name in variables ? activateVariable : activateCoupling;
      latest[name] = activate(name, history[n - lag[name]], run.iterations[n - lag[name]]);
    }
    const ofCouplings = (pick) => mapValues(couplings, (_, k) => pick(latest[k], k));
    const a = mapValues(variables, (_, i) => latest[i].a);
    const duals = ofCouplings(({ e }) => e);
    const p = flat({ x: a, y: ofCouplings(({ B }) => B.b), z: ofCouplings(({ D }) => D.b), v: duals });
    const t = flat({
      x: mapValues(variables, (_, i) => sum(latest[i].star, R(a, i), adjoint(i, duals))),
      y: ofCouplings(({ B }) => B.star),
      z: ofCouplings(({ D }) => D.star),
      v: ofCouplings(({ B, D }, k) => minus(sum(couplings[k].minus, B.b, D.b), L(k, a))),
    });
    const slack = Object.values(latest).reduce((total, block) => total + block.slack, 0) / (4 * alpha);
    const excess = (state) => dot(minus(flat(state), p), t) - slack;
    const [U, U0, delta, tau] = [flat(history[n]), flat(run.start), excess(history[n]), dot(t, t)];
    let next = U;
    if (delta > 0 && !run.nearest) next = plus(U, t, (-relaxation * delta) / tau);
    else if (delta > 0) {
      const back = minus(U0, U);
      const [sigma, c] = [dot(back, back), dot(back, t)];
      const rho = tau * sigma - c * c;
      const [kappa, lambda] =
        rho <= 1e-14 * tau * sigma
          ? [1, delta / tau]
          : c * delta >= rho
            ? [0, (delta + c) / tau]
            : [1 - (c * delta) / rho, (sigma * delta) / rho];
      next = sum(scaled(1 - kappa, U0), scaled(kappa, U), scaled(-lambda, t));
    }
    history.push(shaped(next));
    return { state: history.at(-1), excess };
  };
}

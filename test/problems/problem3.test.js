/** `minimize` on Θ(x) + Σ (fᵢ + φᵢ)(xᵢ) + Σ ((gₖ + ψₖ) □ hₖ)(Σ Lₖⱼxⱼ), against an accelerated proximal gradient method. */
import { describe, expect, it } from 'vitest';
import { box, huber, infimalConvolution, l1, l2Ball, logistic, minimize, smooth, squaredL2, sum } from 'saddleform';
import { distance, dot, minus, norm, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { accelerated, clamp, shrink } from './vi-twins.js';

const total = (u, f) => Array.from(u).reduce((sum, entry) => sum + f(entry), 0);
const logCosh = { value: (u) => total(u, (t) => Math.log(Math.cosh(t))), slope: (u) => Array.from(u, Math.tanh) };
const userLogCosh = smooth({ gradient: (u, out) => out.set(logCosh.slope(u)), value: logCosh.value, lipschitz: 1 });
const huberValue = (t) => (Math.abs(t) < 1 ? (t * t) / 2 : Math.abs(t) - 0.5);

function instance(seed) {
  const random = seeded(seed);
  const pair = (rows) => ({ a: random.matrix(rows, 4), b: random.matrix(rows, 3) });
  const [T, L] = [pair(6), pair(5)];
  const r = scaled(3, random.vector(5));
  const problem = {
    variables: { a: 4, b: 3 },
    terms: [
      { fn: logistic(), of: T },
      { fn: sum(l1({ weight: 0.3 }), huber()), of: 'a' },
      { fn: box({ lower: -0.5, upper: 0.5 }), of: 'b' },
      { fn: userLogCosh, of: 'b' },
      {
        fn: infimalConvolution(sum(l1({ weight: 0.4 }), userLogCosh), squaredL2({ weight: 2 })),
        of: L,
        minus: r,
        name: 'k',
      },
    ],
  };

  // The reference keeps y, the share of g + ψ in the infimal convolution, as a third variable.
  const split = (u) => ({ a: u.slice(0, 4), b: u.slice(4, 7), y: u.slice(7) });
  const apply = (M, { a, b }) => plus(times(M.a, a), times(M.b, b));
  const rest = (u) => minus(minus(apply(L, u), r), u.y);
  const size = 1 / (3 + total([T.a, T.b].flat(2), (e) => e * e) / 4 + 2 * total([L.a, L.b].flat(2), (e) => e * e));
  const step = (flat) => {
    const u = split(flat);
    const theta = apply(T, u).map((t) => -1 / (1 + Math.exp(t)));
    const v = scaled(2, rest(u));
    const down = (name, own) =>
      plus(u[name], plus(plus(times(transposed(T[name]), theta), times(transposed(L[name]), v)), own), -size);
    return [
      ...shrink(down('a', clamp(-1, 1)(u.a)), 0.3 * size),
      ...clamp(-0.5, 0.5)(down('b', logCosh.slope(u.b))),
      ...shrink(plus(u.y, minus(logCosh.slope(u.y), v), -size), 0.4 * size),
    ];
  };
  const best = split(accelerated(step, Array(12).fill(0)));
  const objective =
    total(apply(T, best), (t) => Math.log1p(Math.exp(-t))) +
    total(best.a, (t) => 0.3 * Math.abs(t) + huberValue(t)) +
    logCosh.value([...best.b, ...best.y]) +
    0.4 * total(best.y, Math.abs) +
    dot(rest(best), rest(best));
  return { problem, best, objective, multiplier: scaled(2, rest(best)) };
}

describe.each(['auto', 'plain'])('minimize under %s', (method) => {
  it.each([1, 2, 3])('finds the optimum with every kind of term present (seed %i)', (seed) => {
    const { problem, best, objective, multiplier } = instance(seed);
    const result = minimize(problem, { method });
    expect(result.status).toBe('solved');
    expect(Math.abs(result.objective / objective - 1)).toBeLessThan(1e-5);
    expect(distance([...result.x.a, ...result.x.b], [...best.a, ...best.b])).toBeLessThan(1e-4);
    expect(distance(result.v.k, multiplier)).toBeLessThan(1e-4);
  });

  it('takes an infimal convolution of two nonsmooth terms: that of two sets is their sum', () => {
    const rounded = infimalConvolution(box({ lower: -1, upper: 1 }), l2Ball({ radius: 2 }));
    const target = [7, 0.5, -9];
    const terms = [
      { fn: rounded, of: 'x' },
      { fn: squaredL2(), of: 'x', minus: target },
    ];
    const { status, x, objective } = minimize({ variables: { x: 3 }, terms }, { method });
    const corner = clamp(-1, 1)(target);
    const outward = minus(target, corner);
    expect(status).toBe('solved');
    expect(distance(x.x, plus(corner, outward, 2 / norm(outward)))).toBeLessThan(1e-4);
    expect(objective).toBeCloseTo(32, 3);
  });

  it("takes a user's Θ over several variables", () => {
    // Θ = log cosh(a − b − 4) pulls with tanh, against 0.5·|a| and b², so 2b = −0.5.
    const terms = [
      { fn: userLogCosh, of: { a: 1, b: -1 }, minus: [4] },
      { fn: l1({ weight: 0.5 }), of: 'a' },
      { fn: squaredL2({ weight: 2 }), of: 'b' },
    ];
    const { status, x } = minimize({ variables: { a: 1, b: 1 }, terms }, { method });
    expect(status).toBe('solved');
    expect(distance([x.a[0], x.b[0]], [3.75 - Math.atanh(0.5), -0.25])).toBeLessThan(1e-4);
  });
});

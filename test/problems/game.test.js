import { describe, expect, it } from 'vitest';
import {
  affine,
  applyAdjoint,
  applyMap,
  box,
  compose,
  createSolver,
  forward,
  InputError,
  l1,
  linear,
  linearMap,
  nonnegative,
  point,
  simplex,
  solveGame,
  squaredL2,
  sum,
  transpose,
} from 'saddleform';
import { distance, largest, minus, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { clamp, ontoSimplex, shrink } from './vi-twins.js';

const zeroSum = (loss, rows = loss.length, cols = loss[0].length) => ({
  players: {
    row: { size: rows, set: simplex(), bilinear: { column: loss } },
    column: { size: cols, set: simplex(), bilinear: { row: compose(-1, transpose(loss)) } },
  },
});

/** What the two players could gain, together, by their best responses. */
function gapOf(loss, { row, column }) {
  for (const strategy of [row, column]) expect(distance(strategy, ontoSimplex(strategy))).toBeLessThan(1e-12);
  return Math.max(...times(transposed(loss), row)) - Math.min(...times(loss, column));
}

describe('a zero-sum matrix game', () => {
  describe.each(['normal', 'uniform'])('of 100×100 %s payoffs', (law) => {
    it.each([1, 2, 3])('reaches a gap of 1e-6 (seed %i)', (seed) => {
      const random = seeded(seed);
      const loss = Array.from({ length: 100 }, () => Array.from({ length: 100 }, random[law]));
      const { status, x, plan } = solveGame(zeroSum(loss), { maxIterations: 5000 });
      expect([status, plan.coupling]).toEqual(['solved', 'factorized']);
      expect(gapOf(loss, x)).toBeLessThan(1e-6);
    });
  });

  it.each(['auto', 'plain'])('plays rock, paper and scissors evenly under %s', (method) => {
    const loss = [
      [0, 1, -1],
      [-1, 0, 1],
      [1, -1, 0],
    ];
    const { status, x } = solveGame(zeroSum(loss), { method, start: { x: { row: [1, 0, 0] } } });
    expect(status).toBe('solved');
    expect(distance([...x.row, ...x.column], Array(6).fill(1 / 3))).toBeLessThan(1e-5);
  });

  it('takes payoffs that are known only by their products', () => {
    const loss = seeded(4).matrix(5, 8);
    const map = linearMap({
      shape: [5, 8],
      apply: (u, out) => out.set(applyMap(loss, u)),
      adjoint: (v, out) => out.set(applyAdjoint(loss, v)),
    });
    const { status, x } = solveGame(zeroSum(map, 5, 8));
    expect(status).toBe('solved');
    expect(gapOf(loss, x)).toBeLessThan(1e-5);
  });
});

describe('a game without a potential', () => {
  // Player a pays 2‖a‖² + ⟨p, a⟩ + ‖a‖₁ + aᵀAb in a box, and b pays bᵀDb + bᵀBa on the orthant.
  const random = seeded(7);
  const [A, B] = [random.matrix(3, 2), random.matrix(2, 3)];
  const p = [-9, 8, 0.5];
  const q = [-6, -3];
  const D = [
    [2, 1],
    [0, 2],
  ];
  const ofA = ({ a, b }) => plus(plus(scaled(4, a), p), times(A, b));
  const ofB = ({ a, b }) => plus(plus(times(D, b), times(transposed(D), b)), plus(times(B, a), q));
  const a = { size: 3, set: box({ lower: -1.5, upper: 1.5 }), cost: l1() };
  const b = { size: 2, set: nonnegative() };
  const explicit = {
    a: { ...a, cost: sum(l1(), squaredL2({ weight: 4 }), linear({ coefficients: p })), bilinear: { b: A } },
    b: { ...b, cost: linear({ coefficients: q }), bilinear: { a: B, b: D } },
  };
  const joint = (u) => [ofA, ofB].flatMap((gradient) => gradient({ a: u.slice(0, 3), b: u.slice(3) }));
  const offset = joint([0, 0, 0, 0, 0]);
  const matrix = transposed(offset.map((_, j) => minus(joint(offset.map((_, k) => Number(j === k))), offset)));
  const forms = {
    matrices: { players: explicit },
    callbacks: {
      players: {
        a: { ...a, gradient: (x, out) => out.set(ofA(x)) },
        b: { ...b, gradient: (x, out) => out.set(ofB(x)) },
      },
    },
    'a callback beside matrices': { players: { ...explicit, b: { ...b, gradient: (x, out) => out.set(ofB(x)) } } },
    'a joint matrix': { players: { a, b }, interaction: affine({ matrix, offset }) },
    'a joint callback': { players: { a, b }, interaction: forward({ apply: (u, out) => out.set(joint(u)) }) },
  };

  /** How far the players are from their best responses when a unit of any coordinate costs `price` more. */
  function regret(x, price = 0) {
    const step = (own, gradient) => own.map((entry, j) => entry - gradient[j] - price);
    const responses = [...clamp(-1.5, 1.5)(shrink(step(x.a, ofA(x)), 1)), ...clamp(0, Infinity)(step(x.b, ofB(x)))];
    return distance([...x.a, ...x.b], responses);
  }
  const total = ({ a, b }) => [...a, ...b].reduce((sum, entry) => sum + entry);
  const budget = (set) => ({ budget: { of: { a: [[1, 1, 1]], b: [[1, 1]] }, minus: [1], set } });

  describe.each(Object.entries(forms))('given by %s', (_, game) => {
    it('has each player at its best response', () => {
      const result = solveGame(game);
      expect(result.status).toBe('solved');
      expect(regret(result.x)).toBeLessThan(1e-4);
      expect(result).not.toHaveProperty('objective');
    });

    it.each([
      ['an upper bound', box({ upper: -2 }), -1, 1],
      ['a lower bound', [box({ lower: 5 }), nonnegative()], 6, -1],
      ['an equation', point({ at: -2 }), -1, 1],
    ])('prices %s that the players share', (_, set, level, sign) => {
      const { status, x, prices } = solveGame({ ...game, shared: budget(set) });
      expect(status).toBe('solved');
      expect(total(x)).toBeCloseTo(level, 4);
      expect(sign * prices.budget[0]).toBeGreaterThan(0.1);
      expect(regret(x, prices.budget[0])).toBeLessThan(1e-4);
    });
  });

  it('puts no price on a slack constraint, under either method', () => {
    for (const method of ['auto', 'plain']) {
      const { status, x, prices } = solveGame({ players: explicit, shared: budget(box({ upper: 50 })) }, { method });
      expect(status).toBe('solved');
      expect(largest(prices.budget)).toBeLessThan(1e-5);
      expect(regret(x)).toBeLessThan(1e-4);
    }
  });

  it("takes callbacks under 'plain', given a constant", () => {
    const { status, x } = solveGame(
      { ...forms.callbacks, lipschitz: Math.hypot(...matrix.flat()) },
      { method: 'plain' },
    );
    expect(status).toBe('solved');
    expect(regret(x)).toBeLessThan(1e-4);
  });

  it('goes on from an earlier result, and can be updated', () => {
    const game = { players: explicit, shared: budget(box({ upper: -2 })) };
    const first = solveGame(game, { factorize: false });
    expect(solveGame(game, { start: first, factorize: false }).iterations).toBeLessThan(first.iterations / 2);
    expect(solveGame(game, { start: { x: first.x, prices: first.prices } }).status).toBe('solved');
    const solver = createSolver(game);
    solver.solve();
    solver.update({ shared: { budget: { minus: [0] } } });
    const { x, prices } = solver.solve();
    solver.dispose();
    expect(total(x)).toBeCloseTo(-2, 4);
    expect(regret(x, prices.budget[0])).toBeLessThan(1e-4);
  });
});

describe('solveGame', () => {
  it('shares a resource among players who interact only through it', () => {
    const wants = (amount) => ({ size: 1, cost: sum(squaredL2(), linear({ coefficients: -amount })) });
    const players = Object.fromEntries([
      ['__proto__', wants(5)],
      ['constructor', wants(3)],
    ]);
    const of = Object.fromEntries(Object.keys(players).map((name) => [name, 1]));
    const { x, prices } = solveGame({ players, shared: { water: { of, set: box({ upper: 4 }) } } });
    expect(distance([...Object.values(x).map(([own]) => own), prices.water[0]], [3, 1, 2])).toBeLessThan(1e-5);
  });

  it('solves a nonlinear Cournot market whose price is undefined at the start', () => {
    const names = ['a', 'b', 'c', 'd', 'e'];
    const marginalLoss = (x, k) => {
      const [own] = x[names[k]];
      const sold = names.reduce((sum, name) => sum + x[name][0], 0);
      return 10 - 2 * k + (own / 5) ** (1 / (1.2 - k / 10)) - (5000 / sold) ** (1 / 1.1) * (1 - own / sold / 1.1);
    };
    const firm = (k) => ({ size: 1, set: box({ lower: 1 }), gradient: (x, out) => out.fill(marginalLoss(x, k)) });
    const { status, x } = solveGame({ players: Object.fromEntries(names.map((name, k) => [name, firm(k)])) });
    expect(status).toBe('solved');
    expect(largest(names.map((_, k) => marginalLoss(x, k)))).toBeLessThan(1e-4);
  });

  it('finds that no strategies meet a shared constraint', () => {
    const player = (bilinear) => ({ size: 1, set: nonnegative(), bilinear });
    const shared = { debt: { of: { a: 1, b: 1 }, set: box({ upper: -1 }) } };
    expect(solveGame({ players: { a: player({ b: 1 }), b: player({ a: -1 }) }, shared }).status).toBe('infeasible');
  });

  it('refuses a large game that is not monotone, though every pair of its players is', () => {
    const names = Array.from({ length: 150 }, (_, k) => `p${k}`);
    const game = (pull) => ({
      players: Object.fromEntries(
        names.map((name, k) => [name, { size: 1, cost: squaredL2(), bilinear: { [names[(k + 1) % 150]]: pull } }]),
      ),
    });
    expect(() => solveGame(game(-1.1))).toThrow(/^players: expected a monotone game/);
    expect(solveGame(game(-0.9)).status).toBe('solved');
  });

  const one = { size: 1 };
  const pair = (a, rest) => ({ players: { a: { ...one, ...a }, b: one }, ...rest });
  it.each([
    ['players', { players: {} }],
    ['players', { players: { a: { ...one, bilinear: { b: 1 } }, b: { ...one, bilinear: { a: 1 } } } }],
    ['players', { players: { a: { size: 2 ** 28 }, b: one } }],
    ['players.a.size', pair({ size: 0 })],
    ['players.a.payoff', pair({ payoff: 1 })],
    ['players.a.set', pair({ set: l1() })],
    ['players.a.cost', pair({ cost: (x) => x })],
    ['players.a.bilinear.c', pair({ bilinear: { c: 1 } })],
    ['players.a.bilinear.b', pair({ bilinear: { b: [[1], [2]] } })],
    ['players.a.bilinear.b[0][0]', pair({ bilinear: { b: [[NaN]] } })],
    ['players.a.gradient', pair({ gradient: [1] })],
    ['players.a.gradient', pair({ gradient: async () => {} })],
    ['players.a.gradient', pair({ gradient: () => {} }, { interaction: affine() })],
    ['players.a.gradient', pair({ gradient: ({ a }) => [a[0] - 1] })],
    ['problem.lipschitz', pair({ gradient: () => {} }), { method: 'plain' }],
    ['lipschitz', pair({ gradient: () => {} }, { lipschitz: -1 })],
    ['interaction', pair({}, { interaction: l1() })],
    [
      'interaction.matrix',
      pair(
        {},
        {
          interaction: affine({
            matrix: [
              [0, 1],
              [1, 0],
            ],
          }),
        },
      ),
    ],
    ['shared.a', pair({}, { shared: { a: { of: 'a', set: point() } } })],
    ['shared.s.set', pair({}, { shared: { s: { of: 'a' } } })],
    ['shared.s.of.c', pair({}, { shared: { s: { of: { c: 1 }, set: point() } } })],
    ['options.start.x.c', pair({}), { start: { x: { c: [1] } } }],
    ['options.start.prices.s', pair({}), { start: { prices: { s: [1] } } }],
  ])('refuses a bad %s', (field, game, options = undefined) => {
    expect(() => solveGame(game, options)).toThrow(InputError);
    expect(() => solveGame(game, options)).toThrow(expect.objectContaining({ field }));
  });
});

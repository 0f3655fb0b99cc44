/** Models with known answers. */
import {
  deserialize,
  differences,
  huber,
  InputError,
  l1,
  logBarrier,
  minimize,
  serialize,
  simplex,
  smooth,
  squaredL2,
} from 'saddleform';
import { concat, model, multiply, total } from 'saddleform/model';
import { describe, expect, test } from 'vitest';
import { about } from '../lp/models.js';
import { seeded } from '../random.js';

function transport() {
  const m = model();
  const ship = m.variable({
    name: 'ship',
    shape: [
      ['a', 'b'],
      ['x', 'y', 'z'],
    ],
    lower: 0,
  });
  const stock = m.parameter({ name: 'stock', shape: ['a', 'b'], value: { a: 5, b: 9 } });
  const supply = m.require('supply', ship.sum({ axis: 1 }).atMost(stock));
  m.require('demand', ship.sum({ axis: 0 }).atLeast([3, 4, 2]));
  m.minimize(ship.dot({ a: { x: 1, y: 2, z: 5 }, b: [4, 3, 2] }).plus(100));
  return { m, ship, stock, supply };
}
const SHIPPED = about({ a: { x: 3, y: 2, z: 0 }, b: { x: 0, y: 2, z: 2 } });

test('a transport model has values and prices by label', async () => {
  const { m, ship, supply } = transport();
  for (const plan of [m.solve(), await m.solveAsync()]) {
    expect([plan.status, plan.objective]).toEqual(['solved', about(117)]);
    expect([plan.value(ship), plan.values.ship]).toEqual([SHIPPED, SHIPPED]);
    expect(plan.shadowPrice(supply)).toEqual(about({ a: -1, b: 0 }));
    expect(plan.shadowPrice('demand')).toEqual(about({ x: 2, y: 3, z: 2 }));
    expect(plan.value(ship.at('b').sum())).toEqual(about(4));
  }
  m.dispose();
});

test('a maximum has prices of its own sign, and progress reports its objective', () => {
  const m = model();
  const [table, dresser] = [m.variable({ lower: 0 }), m.variable({ lower: 0 })];
  m.require('wood', table.times(3).plus(dresser.times(2)).atMost(30));
  m.require('labour', table.times(5).atMost(dresser.times(-10).plus(110)));
  m.maximize(total([table.times(12), dresser.times(16), 8]));
  const reports = [];
  const plan = m.solve({ onProgress: ({ objective }) => reports.push(objective) });
  expect([plan.objective, plan.shadowPrice('wood'), plan.shadowPrice('labour')]).toEqual(about([200, 2, 1.2]));
  expect(reports.at(-1)).toBeCloseTo(plan.objective, 9);
});

describe('a price is the slope of the objective', () => {
  test.each([
    ['a cap', (x, t) => x.norm().times(2).atMost(t)],
    ['a cap on a sum', (x, t) => x.norm(1).plus(x.minus(1).sumSquares().over(4)).plus(x.at(0)).atMost(t)],
    [
      'a cap by a variable',
      (x, t) =>
        x
          .slice(1)
          .norm()
          .atMost(x.at(0).plus(t.minus(3))),
    ],
    ['a floor under a concave function', (x, t) => x.min().atLeast(t.minus(1))],
    ['an equation', (x, t) => x.sum().equals(t.plus(1))],
    ['a range', (x, t) => x.at(2).between(-9, t)],
  ])('%s', (_, constraint) => {
    const m = model();
    const [x, t] = [m.variable({ shape: 3 }), m.parameter({ value: 3 })];
    const limit = m.require('limit', constraint(x, t));
    m.maximize(x.minus([1, -2, 4]).sumSquares().negate());
    const at = (value) => (t.set(value), m.solve({ tolerance: 1e-8 }));
    const [below, here, above] = [2.99, 3, 3.01].map(at);
    expect(Math.abs(here.shadowPrice(limit))).toBeGreaterThan(0.1);
    expect(here.shadowPrice(limit)).toBeCloseTo((above.objective - below.objective) / 0.02, 2);
    m.dispose();
  });
});

describe('lowering', () => {
  const { matrix, vector } = seeded(1);
  const [X, y] = [matrix(90, 50), vector(90)];

  test('a lasso becomes the terms that one would write, with the same matrix', () => {
    const m = model();
    const w = m.variable({ name: 'w', shape: 50 });
    m.minimize(multiply(X, w).minus(y).apply(squaredL2()).plus(w.apply(l1())));
    const terms = [
      { fn: squaredL2(), of: { w: X }, minus: Float64Array.from(y) },
      { fn: l1(), of: { w: 1 } },
    ];
    expect(m.problem()).toEqual({ variables: { w: 50 }, terms });
    expect(m.problem().terms[0].of.w).toBe(X);
    expect(m.solve().flat(w)).toEqual(minimize({ variables: { w: 50 }, terms }).x.w);
  });

  test('a structured map stays one', () => {
    const m = model();
    const [u, gradient] = [m.variable({ name: 'u', shape: [64, 64] }), differences({ shape: [64, 64] })];
    m.minimize(multiply(gradient, u).apply(huber()));
    expect(m.problem().terms[0].of.u).toBe(gradient);
  });

  test('scalars and their constraints become one variable and one matrix', () => {
    const m = model();
    const xs = Array.from({ length: 30 }, () => m.variable({ lower: 0 }));
    xs.slice(1).forEach((x, k) => m.require(`gap ${k}`, x.minus(xs[k]).atLeast(1)));
    m.minimize(xs[29]);
    expect([Object.values(m.problem().variables), m.problem().terms.length]).toEqual([[30], 3]);
    const plan = m.solve();
    expect([plan.value(xs[7]), plan.shadowPrice('gap 20')]).toEqual(about([7, 1]));
  });

  test('long chains and shared parts take linear time, and no stack', () => {
    const m = model();
    const x = m.variable({ shape: 2, lower: 1 });
    let [chain, doubled] = [x.at(0), x.at(1)];
    for (let k = 0; k < 6000; k++) chain = chain.plus(x.at(1)).minus(x.at(1));
    for (let k = 0; k < 200; k++) doubled = doubled.plus(doubled).over(2);
    m.minimize(chain.plus(doubled));
    expect(model(deserialize(serialize(m))).solve().objective).toBeCloseTo(2, 5);
  });

  test('a set without a name holds exactly', () => {
    const m = model();
    const x = m.variable({ shape: 3 });
    m.require(x.within(simplex()));
    m.minimize(x.minus([1, 0.5, -1]).apply(huber()));
    expect(m.solve().value(x)).toEqual([about(0.75), about(0.25), 0]);
  });

  test('a model may have no objective, and a constraint no variable', () => {
    const m = model();
    const p = m.parameter({ value: 1 });
    m.variable({ lower: 2, upper: 2 });
    m.require('fits', p.atMost(3));
    expect(m.solve()).toMatchObject({ status: 'solved', objective: 0, values: { x1: 2 } });
    p.set(4);
    expect(m.solve().conflict()).toEqual(['fits']);
    m.dispose();
  });
});

describe('parameters', () => {
  test('as weights, data, bounds and matrices give what a new model gives, and earlier solutions stay as they were', () => {
    const { matrix, vector, uniform } = seeded(2);
    const state = (m, { A, b, weight, cap }) => {
      const x = m.variable({ shape: 4, upper: cap });
      const cost = multiply(A, x).minus(b).sumSquares().plus(x.norm(1).times(weight));
      m.minimize(cost);
      return cost;
    };
    const draw = (k) => ({ A: matrix(6, 4), b: vector(6), weight: k === 2 ? 0 : uniform(), cap: uniform() / 4 });
    const m = model();
    const parameters = Object.fromEntries(
      Object.entries(draw()).map(([name, value]) => [name, m.parameter({ value })]),
    );
    const cost = state(m, parameters);
    const solutions = Array.from({ length: 5 }, (_, k) => {
      const [data, fresh] = [draw(k), model()];
      for (const name in data) parameters[name].set(data[name]);
      state(fresh, data);
      return [m.solve(), fresh.solve().objective];
    });
    for (const [solution, objective] of solutions)
      expect([solution.objective, solution.value(cost)]).toEqual(about([objective, objective]));
    m.dispose();
  });

  test('leave the matrices that do not depend on them alone, and a solve starts warm', () => {
    const { matrix, vector } = seeded(3);
    const m = model();
    const [x, b] = [m.variable({ name: 'x', shape: 20 }), m.parameter({ shape: 30, value: vector(30) })];
    m.minimize(multiply(matrix(30, 20), x).minus(b).norm().plus(x.norm()));
    const [before, cold] = [m.problem(), m.solve()];
    b.set(b.value.map((entry) => entry * 1.000001));
    expect(m.problem().terms[0].of.x).toBe(before.terms[0].of.x);
    expect(m.solve().iterations).toBeLessThan(cold.iterations);
    m.dispose();
  });
});

test('a conflict has only names that are needed, under the parameters of its solve', () => {
  const { m, ship, stock } = transport();
  m.require('spare', ship.at('a', 'x').atMost(50));
  stock.set(1);
  const failed = m.solve();
  stock.set(9);
  expect([failed.objective, failed.conflict(), m.solve().conflict()]).toEqual([Infinity, ['supply', 'demand'], []]);
  m.dispose();
});

test("a conflict may lie between a constraint and a function's domain", () => {
  const m = model();
  const x = m.variable({ shape: 2 });
  m.require('negative', x.at(0).atMost(-1));
  m.require('small', x.at(1).atMost(1));
  m.minimize(x.apply(logBarrier()).plus(x.sumSquares()));
  expect(m.solve().conflict()).toEqual(['negative']);
});

test('nearest measures from a start that is given by variable', () => {
  const m = model();
  const [a, b] = [m.variable(), m.variable()];
  m.require(concat([a, b]).sum().equals(4));
  expect(m.solve({ nearest: 'x', start: [[b, 2]] }).values).toEqual(about({ x1: 1, x2: 3 }));
});

describe('storage', () => {
  test('a model is restored with its names, labels and parameters, and a solution as a start', () => {
    const { m } = transport();
    const stored = deserialize(serialize({ m, start: m.solve() }));
    const copy = model(stored.m);
    expect(stored.start.values.ship).toEqual(SHIPPED);
    expect(copy.solve({ start: stored.start }).value(copy.variables.ship)).toEqual(SHIPPED);
    copy.parameters.stock.set({ a: 7, b: 9 });
    expect([copy.solve().objective, m.solve().objective]).toEqual(about([115, 117]));
    for (const each of [m, copy]) each.dispose();
  });

  test('damaged data is solved or refused', () => {
    const text = serialize(transport().m);
    const { integer } = seeded(4);
    const damage = (value) => {
      const keys = Object.keys(value);
      const key = keys[integer(0, Math.max(0, keys.length - 1))];
      if (typeof value[key] === 'object' && integer(0, 9)) return damage(value[key]);
      value[key] = [undefined, null, -1, 0, 1, 3, 2 ** 27, 'sum', 'map', 'apply', [], {}][integer(0, 11)];
    };
    for (let k = 0; k < 500; k++) {
      const stored = deserialize(text);
      damage(stored);
      try {
        const m = model(stored);
        m.solve({ memoryLimit: 2 ** 24, maxIterations: 1 });
        m.dispose();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }
  });

  test('names stay data', () => {
    const m = model();
    const x = m.variable({ name: '__proto__', shape: ['__proto__', 'constructor'] });
    m.require('__proto__', x.atLeast(JSON.parse('{"__proto__": 2}')));
    m.minimize(x.sumSquares());
    const plan = model(deserialize(serialize(m))).solve();
    expect(Object.entries(plan.values['__proto__'])).toEqual([
      ['__proto__', about(2)],
      ['constructor', about(0)],
    ]);
    expect(Object.values(plan.shadowPrice('__proto__'))).toEqual(about([4, 0]));
  });
});

test.each([
  [({ m, x }) => m.maximize(x.norm()), /^objective: not convex, because of norm\(x\)/],
  [
    ({ m, x }) => m.minimize(x.sum().minus(x.apply(huber()))),
    /not convex, because of huber\(x\) in x.sum\(…\) - huber\(x\)/,
  ],
  [({ m, x }) => m.require('far', x.norm().atLeast(1)), /^constraints.far: not convex/],
  [({ m, x }) => m.require(x.norm().equals(1)), /not convex.*only an affine/],
  [({ m, x, p }) => (m.minimize(x.norm().times(p)), p.set(-1), m.solve()), /^objective: not convex/],
  [({ m, x }) => m.require('each', x.plus(x.norm()).atMost(1)), /^constraints.each: expected a scalar/],
  [({ x }) => x.times(x), /^x.times\(…\): .*not convex.*sumSquares/],
  [({ x, p }) => p.over(x), /^p.over\(…\): /],
  [({ x }) => x.norm().sumSquares(), /^norm\(x\).sumSquares\(…\): expected an affine/],
  [({ x }) => x.plus([1, 2]), /^x.plus\(…\): .*shape \[3\].*shape \[2\]/],
  [({ x }) => x.reshape([3, 1]).minus(x), /shapes that agree/],
  [
    ({ x, food }) => food.named('diet').plus(x.slice(1).reshape(['rice', 'bean'])),
    /^diet.plus\(…\): .*"bean", "rice".*"rice", "bean"/,
  ],
  [({ x }) => multiply([[1, 2]], x), /^multiply\(…, x\): .*shape \[1, 2\].*shape \[3\]/],
  [({ food }) => multiply([{ bean: 1, rice: 2 }, { bean: 1 }], food), /matrix\[1\].rice: expected a finite number/],
  [({ food }) => food.dot({ bean: 1 }), /^food.dot\(…\): data.rice: /],
  [({ food }) => food.atMost({ bean: 1, rise: 2 }), /data.rise: expected a label/],
  [({ x }) => x.dot({ a: 1, b: 2, c: 3 }), /labels of an axis/],
  [({ food }) => food.at('pea'), /^food.at\(…\): .*"pea"/],
  [({ x }) => x.at(3), /^x.at\(…\): /],
  [({ x }) => x.slice(1, 7), /^x.slice\(…\): /],
  [({ x }) => x.sum({ axis: 1 }), /^x.sum\(…\): axis: /],
  [({ x }) => x.plus(NaN), /^x.plus\(…\): .*NaN/],
  [({ x }) => x.apply(l1({ weight: [1, 2] })), /^x.apply\(…\): fn.weight/],
  [({ x }) => x.within(l1()), /^x.within\(…\): .*expected a set/],
  [({ x }) => x + 1, /^x: expected a method such as plus/],
  [({ m, x }) => m.minimize(x), /^objective: expected a scalar.*sum\(\)/],
  [({ m, x }) => (m.minimize(x.sum().over(0)), m.solve()), /divisor/],
  [({ m, x }) => (m.require('range', x.between(2, 1)), m.solve()), /^constraints.range: /],
  [({ m, x }) => (m.minimize(x.apply(smooth({ gradient: (u) => u.map(() => 1) }))), m.solve()), /^smooth\(x\): /],
  [({ m }) => (m.variable({ name: 'y', lower: 2, upper: 1 }), m.solve()), /^the bounds of y: /],
  [({ m, x }, floor = m.require(x.atLeast(1))) => m.solve().shadowPrice(floor), /on x: expected a name/],
  [({ m }) => m.variable({ integer: true }), /highs/],
  [({ m }) => m.variable({ name: 'x' }), /^variable.name: /],
  [({ m, x }) => m.variable({ name: 'y', lower: x.sum() }), /^y.lower: expected numbers or parameters/],
  [({ m }) => m.require('true', true), /^require: expected a constraint/],
  [({ x }) => model().minimize(x.sum()), /of another/],
  [({ x }) => model().variable().plus(x), /of another/],
])('misuse %# is refused, with the expression named', (act, message) => {
  const m = model();
  const parts = {
    m,
    x: m.variable({ name: 'x', shape: 3 }),
    food: m.variable({ name: 'food', shape: ['bean', 'rice'] }),
    p: m.parameter({ name: 'p', value: 1 }),
  };
  let error;
  try {
    act(parts);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

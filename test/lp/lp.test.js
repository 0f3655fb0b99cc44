/** solveLP, against known answers and against the packages whose models it takes. */
import jslp from 'javascript-lp-solver';
import { createSolver, deserialize, InputError, serialize, solveAsync, solveLP } from 'saddleform';
import { describe, expect, test } from 'vitest';
import { solve as yalps } from 'yalps';
import { seeded } from '../random.js';
import { about, randomModel, workshop } from './models.js';

const PLAN = about({ table: 4, dresser: 9 });

test('a plan has values, totals, prices and reduced costs', () => {
  const model = workshop();
  model.variables.stool = { wood: 10, labour: 1, profit: 250 };
  model.constraints.paint = { max: 5 };
  const plan = solveLP(model);
  expect(plan.status).toBe('solved');
  expect(plan.objective / 19200).toBeCloseTo(1, 5);
  expect(plan.values).toEqual({ ...PLAN, stool: 0 });
  expect(plan.constraintValues).toEqual(about({ wood: 300, labour: 110, paint: 0 }));
  expect(plan.shadowPrices).toEqual(about({ wood: 20, labour: 120, paint: 0 }));
  expect(plan.reducedCosts).toEqual(about({ table: 0, dresser: 0, stool: -70 }));
});

test('whole answers are whole', () => {
  const { exact, objective, values, shadowPrices } = solveLP(workshop());
  expect([exact, objective, values, shadowPrices]).toEqual([
    true,
    19200,
    { table: 4, dresser: 9 },
    { wood: 20, labour: 120 },
  ]);
});

test('it minimises by default, and a price is the cost of one more unit', () => {
  const plan = solveLP({
    objective: 'cost',
    constraints: { iron: { min: 6 } },
    variables: { bean: { iron: 2, cost: 3 } },
  });
  expect([plan.values, plan.shadowPrices]).toEqual([about({ bean: 3 }), about({ iron: 1.5 })]);
});

test.each([
  [{ max: 5 }, 0],
  [{ min: -2 }, -2],
  [{ equal: 3 }, 3],
  [{ min: null }, -7],
  [{ min: -Infinity, max: null }, -7],
])('with the bounds %j the least value is %d', (x, least) => {
  const model = { objective: 'a', constraints: { a: { min: -7 } }, variables: { x: { a: 1 } }, bounds: { x } };
  expect(solveLP(model).values).toEqual(about({ x: least }));
});

test('random models get the verdict and the objective of yalps, and prices that prove it', () => {
  const random = seeded(1).uniform;
  const seen = new Set();
  for (let k = 0; k < 150; k++) {
    const model = randomModel(random);
    const [ours, theirs] = [solveLP(model), yalps(model)];
    seen.add(ours.status);
    expect(ours.status).toBe(theirs.status === 'optimal' ? 'solved' : theirs.status);
    const sign = model.direction === 'maximize' ? -1 : 1;
    if (ours.status === 'infeasible') expect(ours.objective).toBe(sign * Infinity);
    else if (ours.status === 'unbounded') {
      const gain = Object.entries(ours.ray).reduce((sum, [name, step]) => sum + step * model.variables[name].goal, 0);
      expect([ours.objective, Math.sign(gain)]).toEqual([theirs.result, -sign]);
    } else {
      const dual = Object.entries(model.constraints).reduce((sum, [name, { min, max, equal }]) => {
        const price = ours.shadowPrices[name];
        return sum + price * (equal ?? (sign * price > 0 ? min : max) ?? 0);
      }, 0);
      expect([ours.objective, dual]).toEqual([expect.closeTo(theirs.result, 2), expect.closeTo(theirs.result, 2)]);
    }
  }
  expect(seen.size).toBe(3);
});

test('a model has the same answer among a thousand idle constraints, whatever the form of its coefficients', () => {
  const random = seeded(5).uniform;
  const idle = Object.fromEntries(Array.from({ length: 1100 }, (_, k) => [`idle${k}`, { max: 1 }]));
  const forms = [
    (given) => Object.fromEntries(Object.entries(given).reverse()),
    (given) => [...Object.keys(given).map((name) => [name, 9]), ...Object.entries(given)],
    (given) => Object.assign(Object.create({ c0: 9, goal: 9 }), given),
  ];
  for (let round = 0; round < 60; round++) {
    const model = randomModel(random);
    const { status, result } = yalps(model);
    const variables = Object.entries(model.variables).map(([name, given]) => [name, forms[round % 3](given)]);
    for (const constraints of [model.constraints, { ...model.constraints, ...idle }]) {
      const found = solveLP({ ...model, constraints, variables });
      expect(found.status).toBe(status === 'optimal' ? 'solved' : status);
      if (status === 'optimal') expect(found.objective).toBeCloseTo(result, 6);
    }
  }
});

describe('the models of yalps', () => {
  const { constraints, variables, ...goal } = workshop();
  test.each([
    ['Maps', (record) => new Map(Object.entries(record))],
    ['lists of pairs', Object.entries],
    ['iterators', (record) => Object.entries(record).values()],
  ])('as %s, also in a solver that is updated', (_, table) => {
    const model = () => ({
      ...goal,
      constraints: table(constraints),
      variables: table({ table: table(variables.table), dresser: table(variables.dresser) }),
    });
    expect(solveLP(model()).values).toEqual(PLAN);
    const solver = createSolver({ ...model(), constraints: new Map(Object.entries(constraints)) });
    solver.update({ constraints: { wood: { max: 340 } } });
    expect(solver.solve().values).toEqual(about({ table: 6, dresser: 8 }));
    solver.dispose();
  });

  test('with repeated names', () => {
    const model = {
      ...goal,
      constraints: [
        ['wood', { max: 300 }],
        ['wood', { min: 10, max: 60 }],
      ],
      variables: [
        [
          'table',
          [
            ['wood', 1],
            ['wood', 30],
            ['profit', 5],
          ],
        ],
        ['table', { wood: 20, profit: 1 }],
      ],
    };
    expect(solveLP(model).values).toEqual(about(Object.fromEntries(yalps(model).variables)));
  });

  test('with numbers and objects as names', () => {
    const [bean, iron] = [{}, {}];
    const plan = solveLP({
      objective: 0,
      constraints: [[iron, { min: 6 }]],
      variables: [
        [
          bean,
          [
            [iron, 2],
            [0, 3],
          ],
        ],
      ],
    });
    expect([plan.values.get(bean), plan.shadowPrices.get(iron)]).toEqual([expect.closeTo(3), expect.closeTo(1.5)]);
    expect(solveLP({ variables: [[7, {}]], bounds: { 7: { equal: 2 } } }).values).toEqual({ 7: 2 });
  });

  test('with nothing to choose, to limit or to optimise', () => {
    expect(solveLP({ constraints: {}, variables: {} })).toMatchObject({ status: 'solved', objective: 0, values: {} });
    expect(solveLP({ constraints: { a: { min: 1 } }, variables: [] }).conflict).toEqual(['a']);
    expect(solveLP({ ...workshop(), constraints: {} }).status).toBe('unbounded');
    expect(solveLP({ ...workshop(), objective: 'proft' }).plan.notes.objective).toMatch(/no variable/);
  });
});

describe('the models of javascript-lp-solver', () => {
  const { constraints, variables } = workshop();
  const base = { name: 'Shop', optimize: 'profit', opType: 'max', constraints, variables };
  test.each([
    ['metadata', { options: { timeout: 10, tolerance: 0.1 }, timeout: 5, expects: { result: 1 }, _note: 'text' }],
    ['no integers', { ints: {}, binaries: { table: 0 }, integers: [] }],
    ['a variable as the objective', { optimize: 'table' }],
    ['a free variable', { opType: 'min', unrestricted: { table: 1, dresser: 0 }, constraints: { wood: { min: -60 } } }],
    ['a required constraint', { constraints: { ...constraints, wood: { max: 300, priority: 'required' } } }],
  ])('with %s', (_, fields) => {
    const model = { ...base, ...fields };
    expect(solveLP(model).objective / jslp.Solve(model).result).toBeCloseTo(1, 5);
  });

  test('with one objective in the form for several', () => {
    expect(solveLP({ optimize: { profit: 'max' }, constraints, variables }).values).toEqual(PLAN);
  });
});

test.each([
  [{ integers: ['table'] }, /^integers: .*integer.*highs/],
  [{ binaries: true }, /^binaries: .*binary.*highs/],
  [{ integers: new Set(['table']) }, /highs/],
  [{ ints: { table: 1 } }, /^ints: .*highs/],
  [{ bounds: { table: { max: 1, integer: true } } }, /^bounds.table.integer: .*highs/],
  [{ constraints: { wood: { max: 3, weight: 1 } } }, /^constraints.wood: .*soft.*highs/],
  [{ constraints: { wood: { max: 3, priority: 'weak' } } }, /soft/],
  [{ optimize: { profit: 'max', wood: 'min' } }, /^optimize: .*several objectives.*highs/],
  [{ optimize: 'wood' }, /^optimize: expected the same name/],
  [{ opType: 'min' }, /^opType: expected one direction/],
  [{ direction: 'up' }, /^direction: /],
  [{ bound: {} }, /^bound: .*did you mean bounds/],
  [{ optype: 'max' }, /did you mean opType/],
  [{ sense: 'max' }, /did you mean direction/],
  [{ constraints: { wood: { min: 0, upper: 3 } } }, /^constraints.wood.upper: .*min, max or equal/],
  [{ constraints: { wood: 300 } }, /^constraints.wood: expected an object with min/],
  [{ constraints: { wood: { max: '300' } } }, /^constraints.wood.max: expected a finite number/],
  [{ constraints: { wood: { equal: NaN } } }, /^constraints.wood.equal: /],
  [{ constraints: [{ max: 3 }] }, /^constraints\[0\]: expected a pair/],
  [{ variables: { table: { wood: NaN } } }, /^variables.table.wood: /],
  [{ variables: { table: 3 } }, /^variables.table: /],
  [{ variables: undefined }, /^variables: /],
  [{ bounds: { tabel: { max: 1 } } }, /^bounds.tabel: expected the name of a variable/],
])('%j is refused', (fields, message) => {
  const solve = () => solveLP({ ...workshop(), ...fields });
  expect(solve).toThrow(InputError);
  expect(solve).toThrow(message);
});

test('names stay data', () => {
  const text = JSON.stringify({ ...workshop(), bounds: { table: { max: 20 } } });
  const model = JSON.parse(
    text.replaceAll('table', '__proto__').replaceAll('wood', 'constructor').replaceAll('labour', '__proto__'),
  );
  const plan = deserialize(serialize(solveLP(deserialize(serialize(model)))));
  expect(Object.entries(plan.values)).toEqual([
    ['__proto__', expect.closeTo(4)],
    ['dresser', expect.closeTo(9)],
  ]);
  expect(Object.keys(plan.shadowPrices)).toEqual(['constructor', '__proto__']);
});

describe('options and other entry points', () => {
  test('progress reports the objective as the model states it', () => {
    const reports = [];
    const plan = solveLP(workshop(), { onProgress: ({ objective }) => reports.push(objective) });
    expect(reports.at(-1)).toBe(plan.objective);
  });

  test('a start may be values, or a result of this model or another', () => {
    const first = solveLP(workshop());
    expect(solveLP(workshop(), { start: deserialize(serialize(first)) }).iterations).toBeLessThanOrEqual(
      first.iterations,
    );
    expect(solveLP(workshop(), { start: { values: { table: 4 } } }).values).toEqual(PLAN);
    const larger = workshop();
    larger.variables.stool = { wood: 1 };
    expect(solveLP(larger, { start: first }).values).toMatchObject(PLAN);
    expect(() => solveLP(workshop(), { start: { values: { tabel: 4 } } })).toThrow(/options.start.values.tabel/);
  });

  test('nearest picks among ties', () => {
    const model = { constraints: { sum: { equal: 4 } }, variables: { a: { sum: 1 }, b: { sum: 1 } } };
    expect(solveLP(model, { nearest: 'x', start: { values: { a: 2 } } }).values).toEqual(about({ a: 3, b: 1 }));
  });

  test('a solver follows updates, into a conflict and out of it', () => {
    const solver = createSolver(workshop());
    expect(solver.solve().values).toEqual(PLAN);
    solver.update({ bounds: { table: { min: 11 } } });
    expect(solver.solve().conflict).toEqual(['wood', 'table']);
    solver.update({ bounds: { table: { min: 0 } }, variables: { dresser: { profit: 100 } } });
    expect(solver.solve().values).toEqual(about({ table: 10, dresser: 0 }));
    solver.dispose();
  });

  test('solveAsync takes a named LP', async () => {
    expect((await solveAsync(workshop())).values).toEqual(PLAN);
    expect((await solveAsync({ ...workshop(), bounds: { table: { min: 11 } } })).conflict).toEqual(['wood', 'table']);
  });
});

/** Objects from other realms and of classes, and updates that fail. */
import { runInNewContext } from 'node:vm';
import { Matrix } from 'ml-matrix';
import {
  box,
  createSolver,
  deserialize,
  evaluate,
  l1,
  linearMap,
  minimizeAsync,
  serialize,
  solveGame,
  solveQP,
  squaredL2,
} from 'saddleform';
import { describe, expect, test } from 'vitest';
import { sharedCore } from '../../src/wasm/core.js';

const near = (...values) => values.map((value) => expect.closeTo(value, 4));
const mapValues = (value, convert) => Object.entries(value).map(([name, entry]) => [name, convert(entry)]);

/** Rebuilds every object in a value by `make`, which takes its entries. */
const rebuiltBy = (make) =>
  function rebuild(value) {
    if (Array.isArray(value)) return value.map(rebuild);
    return typeof value === 'object' ? make(mapValues(value, rebuild)) : value;
  };

class Instance {
  describe() {
    return 'no part of the problem';
  }
}

const withGetters = (fields) => {
  class Getters {
    get unrelated() {
      throw new Error('no part of the problem');
    }
  }
  for (const [name, value] of Object.entries(fields))
    Object.defineProperty(Getters.prototype, name, { get: () => value });
  return new Getters();
};

const FORMS = {
  'another realm': (value) => runInNewContext(`(${JSON.stringify(value)})`),
  'no prototype': rebuiltBy((entries) => Object.assign(Object.create(null), Object.fromEntries(entries))),
  'a class': rebuiltBy((entries) => Object.assign(new Instance(), Object.fromEntries(entries))),
  'a class with getters': withGetters,
  'inherited fields': (value) => Object.create(value),
  'a proxy': (value) => new Proxy(value, {}),
};

describe.each(Object.entries(FORMS))('an object with %s', (_, form) => {
  const qp = () => ({ P: [[2]], q: [-10], A: [[1]], upper: [1] });
  const same = (value) => value;

  test.each([
    ['the changes', same, form],
    ['the problem', form, same],
    ['both', form, form],
  ])('as %s keeps what an update leaves out', (_, problem, changes) => {
    const solver = createSolver(problem(qp()));
    solver.update(changes({ P: [[2]], q: [-20] }));
    expect([...solver.solve().x]).toEqual(near(1));
    solver.update(changes({ upper: [100] }));
    expect([...solver.solve().x]).toEqual(near(10));
    solver.dispose();
  });

  test('is merged within a term', () => {
    const terms = [form({ fn: squaredL2(), of: 'x', minus: [3] }), { fn: l1(), of: 'x' }];
    const solver = createSolver({ variables: { x: 1 }, terms });
    solver.update({ terms: { 0: form({ minus: [5] }) } });
    expect([...solver.solve().x.x]).toEqual(near(4));
    solver.dispose();
  });

  test('is copied', async () => {
    const problem = form({ variables: { x: 1 }, terms: [{ fn: squaredL2(), of: 'x', minus: [3] }] });
    const [solver, pending] = [createSolver(problem), minimizeAsync(problem)];
    problem.terms[0].minus[0] = 7;
    solver.update({});
    expect([...solver.solve().x.x, ...(await pending).x.x]).toEqual(near(3, 3));
    solver.dispose();
  });

  test('serves as parameters', () => expect(evaluate(l1(form({ weight: 3 })), [2])).toBe(6));
});

test("a player's method keeps its this", () => {
  class Player {
    size = 1;
    #target = 3;
    gradient(x, out) {
      out[0] = x.a[0] - this.#target;
    }
  }
  expect([...solveGame({ players: { a: new Player() } }).x.a]).toEqual(near(3));
});

test('typed arrays of another realm are solved and stored', () => {
  const problem = runInNewContext('({ P: [Float64Array.of(2)], q: Float32Array.of(-10) })');
  expect([...solveQP(deserialize(serialize(problem))).x, ...solveQP(problem).x]).toEqual(near(5, 5));
});

test('serialize does not drop an inherited field', () => {
  expect(() => serialize(Object.create({ upper: [1] }))).toThrow(/inherits "upper"/);
});

test.each([
  ['new Map([["q", [1]]])', /^changes: .*Object\.fromEntries/],
  ['Promise.resolve({ q: [1] })', /^changes: .*await/],
])('%s does not pass for no change', (source, message) => {
  const solver = createSolver({ P: [[2]], q: [-10] });
  expect(() => solver.update(runInNewContext(source))).toThrow(message);
  solver.dispose();
});

test('a matrix that is mostly zeros is read again when it is given again', () => {
  const P = Matrix.eye(100);
  const solver = createSolver({ P, q: Array(100).fill(-4) });
  solver.update({ P: P.mul(2) });
  expect(solver.solve().x[0]).toBeCloseTo(2, 4);
  solver.dispose();
});

describe.each([{}, { factorize: false }, { method: 'plain' }, { nearest: 'x' }])('with %o', (options) => {
  test.each([1, 2, 3])('an update whose map throws at call %i changes all or nothing', (failing) => {
    let calls = 0;
    const times = (factor, hook) => {
      const apply = (u, out) => (hook?.(), void (out[0] = factor * u[0]));
      return linearMap({ shape: [1, 1], apply, adjoint: apply });
    };
    const { used } = sharedCore().heap;
    const terms = [
      { fn: squaredL2(), of: { x: times(2) }, minus: [8] },
      { fn: box({ upper: 100 }), of: 'x' },
    ];
    const solver = createSolver({ variables: { x: 1 }, terms }, { ...options, tolerance: 1e-7 });
    solver.solve();
    let [expected, updating] = [1, true];
    const map = times(8, () => {
      if (updating && ++calls === failing) throw new Error('once');
    });
    try {
      solver.update({ terms: [{ of: { x: map } }] });
    } catch (error) {
      expect(error.message).toBe('once');
      expected = 4;
    }
    updating = false;
    expect(expected === 4).toBe(calls >= failing);
    expect([...solver.solve().x.x]).toEqual(near(expected));
    solver.update({ terms: [{ minus: [16] }] });
    expect([...solver.solve().x.x]).toEqual(near(2 * expected));
    solver.dispose();
    expect(sharedCore().heap.used).toBe(used);
  });
});

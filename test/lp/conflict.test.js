/** A conflict is infeasible, and feasible without any one of its names. yalps is the judge. */
import { solveLP } from 'saddleform';
import { expect, test } from 'vitest';
import { solve as yalps } from 'yalps';
import { seeded } from '../random.js';
import { randomModel, workshop } from './models.js';

/** With only these constraints and bounds. */
function isFeasible({ constraints, variables, bounds }, names) {
  const model = {
    constraints: Object.entries({ ...constraints, ...bounds }).filter(([name]) => names.includes(name)),
    variables: Object.entries(variables).map(([name, coefficients]) => [name, { ...coefficients, [name]: 1 }]),
  };
  return yalps(model).status === 'optimal';
}

test('the conflicts of random models are irreducible', () => {
  const random = seeded(2).uniform;
  const sizes = [];
  while (sizes.length < 80) {
    const model = randomModel(random);
    const bounded = Object.keys(model.variables).filter(() => random() < 0.4);
    model.bounds = Object.fromEntries(bounded.map((name) => [name, random() < 0.5 ? { min: 1 } : { max: 2 }]));
    const { status, conflict, plan } = solveLP(model);
    if (status !== 'infeasible') continue;
    sizes.push(conflict.length);
    expect(plan.notes).toBeUndefined();
    expect(isFeasible(model, conflict)).toBe(false);
    for (const name of conflict)
      expect(
        isFeasible(
          model,
          conflict.filter((other) => other !== name),
        ),
      ).toBe(true);
  }
  expect(Math.max(...sizes)).toBeGreaterThan(3);
});

test('limits that cross are a conflict by themselves, unless by rounding', () => {
  const model = workshop();
  expect(solveLP({ ...model, constraints: { wood: { min: 2, max: 1 } } }).conflict).toEqual(['wood']);
  expect(solveLP({ ...model, bounds: { table: { max: -1 } } }).conflict).toEqual(['table']);
  expect(solveLP({ ...model, constraints: { wood: { min: 0.1 + 0.2, max: 0.3 } } }).status).toBe('solved');
});

/** Each of `length` jobs starts at least 1 after the one before, and the last is due too early. */
function chain(length) {
  const constraints = { due: { max: length / 2 }, spare: { max: 9 * length } };
  const variables = {};
  for (let k = 0; k <= length; k++) {
    if (k) constraints[`gap${k}`] = { min: 1 };
    variables[`job${k}`] = { [`gap${k}`]: 1, [`gap${k + 1}`]: -1, ...(k === length && { due: 1, spare: 1 }) };
  }
  return {
    constraints,
    variables,
    bounds: {
      ...Object.fromEntries(
        Object.keys(variables)
          .slice(1)
          .map((name) => [name, { min: null }]),
      ),
    },
  };
}

test('a long chain is found whole', () => {
  const { conflict } = solveLP(chain(60));
  expect(conflict).toEqual(Object.keys(chain(60).constraints).filter((name) => name !== 'spare'));
});

test('a search that is cut short says so, and still gives names that conflict', () => {
  const model = { ...workshop(), bounds: { table: { min: 11 } } };
  let looks = 0;
  const abortedFrom = (look) => ({
    get aborted() {
      return ++looks >= look;
    },
  });
  solveLP(model, { signal: abortedFrom(Infinity) });
  // The last look at the signal is the search's.
  const { status, conflict, plan } = solveLP(model, { signal: abortedFrom(2 * looks) });
  expect(status).toBe('infeasible');
  expect(plan.notes.conflict).toMatch(/cut short/);
  expect(isFeasible(model, conflict)).toBe(false);
});

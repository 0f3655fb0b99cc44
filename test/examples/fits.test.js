import { describe, expect, it } from 'vitest';
import { GROUPS, loadPenguins, train, WEIGHT } from '../../examples/classifier.js';
import { loadCars } from '../../examples/lasso/cars.js';
import { dualityGap } from '../../examples/lasso/fit.js';
import { distance, dot, minus, norm, plus, scaled, times, transposed } from '../algebra.js';
import { accelerated, shrink } from '../problems/vi-twins.js';
import { run } from './run.js';

describe('the lasso', () => {
  const { names, X, y } = loadCars();
  const weight = 0.25 * y.length;
  // The features are centred, so the intercept is the mean.
  const mean = y.reduce((sum, entry) => sum + entry) / y.length;
  const size = 1 / (y.length * names.length);
  const columns = transposed(X);
  const best = accelerated(
    (w) => shrink(plus(w, times(columns, minus(times(X, w), y)), -size), weight * size),
    names.map(() => 0),
  );

  it('is what the script prints, with its progress, status and gap', () => {
    const { status, stdout } = run('npx', 'tsx', 'examples/lasso.ts');
    expect(status).toBe(0);
    expect(stdout).toMatch(/iteration +primal[^]*status: solved/);
    const printed = names.map((name) => Number(stdout.match(new RegExp(`^  ${name} +(\\S+)$`, 'm'))[1]));
    expect(distance(printed, best)).toBeLessThan(2e-4);
    expect(Math.abs(stdout.match(/duality gap.*: (\S+)/)[1])).toBeLessThan(1e-5);
  });

  it('has a duality gap that bounds the excess of a poor fit', () => {
    const least = dualityGap(X, y, weight, best, mean);
    const poor = dualityGap(X, y, weight, scaled(0.9, best), mean + 1);
    expect(Math.abs(least.gap)).toBeLessThan(1e-5);
    expect(poor.gap).toBeGreaterThan(poor.objective - least.objective);
  });
});

it('the classifier equals a group lasso on copies of the shared features', () => {
  const { X, signs } = loadPenguins();
  const members = Object.values(GROUPS).flat();
  const rows = X.map((row, i) => scaled(signs[i], [...members.map((j) => row[j]), 1]));
  const columns = transposed(rows);
  const size = 4 / rows.reduce((sum, row) => sum + dot(row, row), 0);
  const best = accelerated(
    (u) => {
      const moved = plus(
        u,
        times(
          columns,
          times(rows, u).map((margin) => 1 / (1 + Math.exp(margin))),
        ),
        size,
      );
      const shrunk = Object.values(GROUPS).flatMap((group) => {
        const part = moved.splice(0, group.length);
        return scaled(Math.max(0, 1 - (size * WEIGHT) / norm(part)), part);
      });
      return [...shrunk, ...moved];
    },
    columns.map(() => 0),
  );
  const w = X[0].map((_, j) =>
    dot(
      members.map((member) => Number(member === j)),
      best,
    ),
  );

  const { status, x } = train(X, signs);
  expect(status).toBe('solved');
  expect(distance([...x.w, ...x.bias], [...w, best.at(-1)])).toBeLessThan(1e-4);
  expect(GROUPS.island.map((j) => Math.abs(w[j]))).toEqual([0, 0]);
});

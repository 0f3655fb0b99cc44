import { describe, expect, it } from 'vitest';
import { withArena } from '../../src/wasm/arena.js';
import { isPositiveSemidefinite } from '../../src/wasm/factor/index.js';
import { dot } from '../algebra.js';
import { seeded } from '../random.js';
import { describeWithData } from '../shared.js';
import { denseMap, qpNames, qpSystem, sparseMap, tripletMap } from './systems.js';

const accepts = (map, slack) => withArena((arena) => isPositiveSemidefinite(arena, map, slack));

describe('isPositiveSemidefinite', () => {
  // prettier-ignore
  it.each([
    ['zero', [[0]], true],
    ['a negative diagonal entry', [[1, 0], [0, -1e-300]], false],
    ['a zero diagonal entry in a row with others', [[0, 1e-9], [1e-9, 1]], false],
    ['an empty row beside a singular block', [[1, 0, 2], [0, 0, 0], [2, 0, 4]], true],
    ['an indefinite block', [[1, 2], [2, 3.9]], false],
  ])('judges %s', (_, matrix, expected) => {
    expect(accepts(sparseMap(matrix), 1e-9)).toBe(expected);
    expect(accepts(denseMap(matrix), 1e-9)).toBe(expected);
  });

  it('accepts badly scaled Gram matrices of low rank, until they are lowered by more than the slack', () => {
    const random = seeded(1);
    for (const size of [5, 33, 120]) {
      const rows = random.matrix(size, 3).map((row, i) => row.map((value) => value * 10 ** ((i % 13) - 6)));
      const lowered = (by) => denseMap(rows.map((u) => rows.map((w) => dot(u, w) * (u === w ? 1 - by : 1))));
      expect([0, 5e-10, 2e-9].map((by) => accepts(lowered(by), 1e-9))).toEqual([true, true, false]);
    }
  });

  it('finds where a long tridiagonal matrix turns indefinite', () => {
    const size = 2000;
    const edge = 2 * Math.cos(Math.PI / (size + 1));
    const tridiagonal = (diagonal) => {
      const triplets = [[0, 0, diagonal]];
      for (let i = 1; i < size; i++) triplets.push([i, i, diagonal], [i, i - 1, -1], [i - 1, i, -1]);
      return tripletMap(size, size, triplets);
    };
    expect([edge + 1e-8, edge - 1e-8].map((diagonal) => accepts(tridiagonal(diagonal), 1e-12))).toEqual([true, false]);
  });
});

describeWithData('qp', 'the reference QPs', () => {
  it('are convex, VALUES only up to the rounding of its entries', () => {
    const refused = (slack) => qpNames().filter((name) => !accepts(qpSystem(name).hessian[0].map, slack));
    expect(refused(1e-9)).toEqual(['VALUES']);
    expect(refused(1e-4)).toEqual([]);
  });
});

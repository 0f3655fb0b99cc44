/** Lifted forms of polyhedral functions and sets, whose terms are all piecewise linear. */
import { type Each, entryOf, largestOf, mapEach, smallestOf } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { dot } from '../../ir/vectors.js';
import { boxOf } from '../sets/box.js';
import { blockTotals, type Form, liftedOf, type Term, termOf, termOn } from './lifted.js';

/** u − z ≤ 0 and u + z ≥ 0, where u[j] is held by the coordinate `bound(j)` of z. */
export function magnitudeTerms(size: number, bound: (j: number) => number): Term[] {
  return [boxOf(-Infinity, 0, size), boxOf(0, Infinity, size)].map((op, side) =>
    termOf(op, (j, add) => {
      add(1, j);
      add(side ? 1 : -1, bound(j));
    }),
  );
}

/** The multipliers of `magnitudeTerms`, which add up to g and differ by `spread`. */
function magnitudeMultipliers(g: Float64Array, spread: (entry: number) => number): Float64Array[] {
  return [1, -1].map((sign) => g.map((entry) => (entry + sign * spread(entry)) / 2));
}

export function simplexForm(size: number, total: number, cap: Each): Form {
  // A cap that the total implies would only make vertices degenerate.
  const upper = mapEach(cap, (bound) => (bound < total ? bound : Infinity));
  return liftedOf(0, 0, [termOn(boxOf(0, upper, size)), blockTotals(boxOf(total, total, 1), 0, size)], (u, g) => {
    // The multiplier of the total is g wherever u is free, and at least g wherever u is below its cap, rounding apart.
    const level = g.reduce(
      (most, entry, j) => (u[j] < entryOf(upper, j) * (1 - 1e-9) ? Math.max(most, entry) : most),
      smallestOf(g),
    );
    return { w: [], multipliers: [g.map((entry) => entry - level), [level]] };
  });
}

export function l1BallForm(size: number, radius: number): Form {
  const terms = [...magnitudeTerms(size, (j) => size + j), blockTotals(boxOf(-Infinity, radius, 1), size, size)];
  return liftedOf(size, 0, terms, (u, g) => {
    const level = largestOf(g.map(Math.abs));
    return { w: u.map(Math.abs), multipliers: [...magnitudeMultipliers(g, () => level), [level]] };
  });
}

export function maximumForm(size: number, weight: number, absolute: boolean): Form {
  const terms = magnitudeTerms(size, () => size);
  if (!absolute) return liftedOf(1, weight, [terms[0]], (u, g) => ({ w: [largestOf(u)], multipliers: [g] }));
  return liftedOf(1, weight, terms, (u, g) => {
    // At u = 0 the subgradient need not use up the weight.
    const most = largestOf(u.map(Math.abs));
    const spare = most ? 0 : g.reduce((left, entry) => left - Math.abs(entry), weight) / size;
    return { w: [most], multipliers: magnitudeMultipliers(g, (entry) => Math.abs(entry) + spare) };
  });
}

/** `op` of the products of u with rows that are orthogonal to each other. */
export function orthogonalForm(op: Primitive, rows: Float64Array, size: number): Form {
  const row = (i: number): Float64Array => rows.subarray(i * size, (i + 1) * size);
  return liftedOf(0, 0, [termOf(op, (i, add) => row(i).forEach((entry, j) => add(entry, j)))], (_, g) => ({
    w: [],
    multipliers: [new Float64Array(op.size).map((_, i) => dot(row(i), g) / dot(row(i), row(i)))],
  }));
}

/** `op` of the differences u[j + 1] − u[j]. Their multipliers are the running sums of −g. */
export function differencesForm(op: Primitive): Form {
  const term = termOf(op, (j, add) => {
    add(-1, j);
    add(1, j + 1);
  });
  return liftedOf(0, 0, [term], (_, g) => {
    let sum = 0;
    return { w: [], multipliers: [g.subarray(0, op.size).map((entry) => (sum -= entry))] };
  });
}

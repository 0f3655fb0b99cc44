/**
 * Judges a system {x ∈ C, Lx − r ∈ D} from a guess, whatever its origin. Flat vectors are (x, Lx − r) on the primal
 * side and (g, y) on the dual side.
 *
 * Let g and y be normal to C and D at the points p. Every x of the system has ⟨g + Lᵀy, x⟩ ≤ ⟨(g, y), p⟩ + ⟨y, r⟩, so
 * there is none if g + Lᵀy = 0 and that support value is negative. The normals come from projections, and so are
 * exact. Each column of g + Lᵀy is held to its own terms, so that no scaling can hide it.
 */
import { Product } from '../../../build/bindings.js';
import type { Probe } from '../../engine/probe.js';

/** A column may be off by this share of its terms. */
const BALANCED = 1e-12;
const ROUNDING = 1e-15;
/** The support value is negative by this many times its rounding, and this many times what the columns could add. */
const MARGIN = 1e4;
const SAFETY = 1e6;
/** A point is feasible when each row holds to this share of its terms, or of `FLOOR` times the largest row's. */
const FEASIBLE = 1e-8;
const FLOOR = 1e-4;
/** Entries of a guess below these shares of the largest are tried as zeros. */
const NOISE = [1e-14, 1e-11, 1e-8];
/** How far along a normal to project from, in units of the data. */
const REACH = 1e3;
/** A projection made from a short step moves every point a little, but less than this. */
const UNMOVED = 1e-20;

const square = (entry: number): number => entry * entry;
export const largest = (u: Float64Array): number => u.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

/** Whether `x`, which lies in C, satisfies the system. */
export function isFeasible(probe: Probe, r: Float64Array, x: Float64Array): boolean {
  const { base, engine } = probe;
  const { n } = engine.inclusion;
  const rows = probe.multiply(Product.Apply, x).map((entry, j) => (j < n ? x[j] : entry - r[j]));
  const nearest = probe.resolve(rows);
  const squares = probe.multiply(Product.Squares, x.map(square));
  const terms = probe.pool(squares.map((entry, j) => (j < n ? 0 : (entry + square(r[j])) * base[j])));
  const floor = square(FLOOR) * largest(terms);
  return rows.every(
    (entry, j) => j < n || Math.abs(entry - nearest[j]) <= FEASIBLE * Math.sqrt((terms[j] + floor) / base[j]) + UNMOVED,
  );
}

/** The normals (g, y) nearest the multipliers in `guess`, if they prove the system empty. `at` is where they act. */
function prove(probe: Probe, r: Float64Array, at: Float64Array, guess: Float64Array): Float64Array | undefined {
  const { base, engine } = probe;
  const { n } = engine.inclusion;
  let data = 0;
  let length = 0;
  guess.forEach((y, j) => {
    data += Math.abs(y) * (Math.abs(at[j]) + Math.abs(r[j]));
    length += square(y) / base[j];
  });
  const reach = REACH * (1 + data / length);
  const wanted = probe.multiply(Product.Apply, guess).map((entry, j) => (j < n ? -entry : guess[j]));
  const far = at.map((entry, j) => entry + (reach * wanted[j]) / base[j]);
  const p = probe.resolve(far);
  // The rounding of a projection, among the coordinates that it ties, where it moved them by more than that.
  const moves = probe.pool(far.map((entry, j) => square(entry - p[j])));
  const blur = probe.pool(far.map(square)).map((size, j) => {
    const rounding = ROUNDING * Math.sqrt(size) + UNMOVED;
    return moves[j] > square(rounding) ? (rounding * base[j]) / reach : 0;
  });
  const normals = wanted.map((entry, j) => blur[j] && entry + ((at[j] - p[j]) * base[j]) / reach);
  const adjoint = probe.multiply(Product.Apply, normals);
  const own = probe.pool(normals.map(square));
  const terms = probe.multiply(Product.Squares, own);
  // A domain that only seems to end, as that of the conjugate of eˣ does, ends elsewhere for a shorter step.
  const again = probe.resolve(far, 1e-30);
  let support = 0;
  for (const [j, normal] of normals.entries()) {
    const error = j < n ? Math.abs(adjoint[j] + normal) : 0;
    if (!(error <= BALANCED * Math.sqrt(terms[j] + own[j]))) return undefined;
    const doubt = error * Math.abs(at[j]) + Math.abs(normal * (again[j] - p[j]));
    const rounding = ROUNDING * Math.abs(normal * r[j]) + blur[j] * (Math.abs(p[j]) + Math.abs(far[j]) / MARGIN);
    support += normal * (p[j] + r[j]) + SAFETY * doubt + MARGIN * rounding;
  }
  return support < 0 ? normals : undefined;
}

/** A certificate that the system is empty, from multipliers `y` that are about normal to D at the point `at`. */
export function findProof(probe: Probe, r: Float64Array, at: Float64Array, y: Float64Array): Float64Array | undefined {
  const { n } = probe.engine.inclusion;
  const sizes = probe.pool(y.map((entry, j) => (j < n ? 0 : square(entry) / probe.base[j])));
  const most = largest(sizes);
  for (const noise of most > 0 ? NOISE : []) {
    const guess = y.map((entry, j) => (sizes[j] > square(noise) * most ? entry : 0));
    const proof = prove(probe, r, at, guess);
    if (proof) return proof;
  }
  return undefined;
}

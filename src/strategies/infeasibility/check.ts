/**
 * Tests a system {x ∈ C, Lx − r ∈ D} from a guess, whatever its origin. Flat vectors are (x, Lx − r) on the primal
 * side and (g, y) on the dual side.
 *
 * Let g and y be normal to C and D at the points p. Every x of the system has ⟨g + Lᵀy, x⟩ ≤ ⟨(g, y), p⟩ + ⟨y, r⟩, so
 * there is none if g + Lᵀy = 0 and that support value is negative. The normals come from projections, and so are
 * exact. Each column of g + Lᵀy is held to its own terms, so that no scaling can hide it.
 */
import { Product } from '../../../build/bindings.js';
import type { Probe } from '../../engine/probe.js';
import { blocksOf } from '../../inclusion/inclusion.js';
import {
  CERTIFICATE_TOLERANCE,
  CURVATURE_MARGIN,
  FACE_REACH,
  FEASIBILITY_FLOOR,
  FEASIBILITY_TOLERANCE,
  MULTIPLIER_NOISE_LEVELS,
  NORMAL_REACH,
  RESIDUAL_MARGIN,
  ROUNDING_MARGIN,
} from '../tuning.js';

/** The relative rounding error of a few operations. */
const ROUNDING = 1e-15;
/** A projection made from a short step moves every point a little, but less than this. */
const UNMOVED = 1e-20;

const square = (entry: number): number => entry * entry;
export const largest = (u: Float64Array): number => u.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

export function normalised(proof: Float64Array): Float64Array {
  const length = largest(proof);
  return proof.map((entry) => entry / length);
}

/** Whether `x`, which lies in C, satisfies the system. */
export function isFeasible(probe: Probe, r: Float64Array, x: Float64Array): boolean {
  const { base, engine } = probe;
  const { n } = engine.inclusion;
  const rows = probe.multiply(Product.Apply, x).map((entry, j) => (j < n ? x[j] : entry - r[j]));
  const nearest = probe.resolve(rows);
  const squares = probe.multiply(Product.Squares, x.map(square));
  const terms = probe.pool(squares.map((entry, j) => (j < n ? 0 : (entry + square(r[j])) * base[j])));
  const floor = square(FEASIBILITY_FLOOR) * largest(terms);
  return rows.every(
    (entry, j) =>
      j < n ||
      Math.abs(entry - nearest[j]) <= FEASIBILITY_TOLERANCE * Math.sqrt((terms[j] + floor) / base[j]) + UNMOVED,
  );
}

/** (−Lᵀy, y) */
function normalsOf(probe: Probe, y: Float64Array): Float64Array {
  const { n } = probe.engine.inclusion;
  return probe.multiply(Product.Apply, y).map((entry, j) => (j < n ? -entry : y[j]));
}

/** A multiple of the multipliers in `guess` that is large beside the data, and beside the point `at`. */
function reachOf({ base }: Probe, r: Float64Array, at: Float64Array, guess: Float64Array): number {
  let data = 0;
  let length = 0;
  guess.forEach((y, j) => {
    data += Math.abs(y) * (Math.abs(at[j]) + Math.abs(r[j]));
    length += square(y) / base[j];
  });
  return NORMAL_REACH * (1 + data / length);
}

/**
 * The normals (g, y) nearest the multipliers in `guess`, if they prove the system empty. `near` is where they act, as
 * a search has found it. Without one, nothing shows how large a solution could be, so a column's error may not hide
 * behind the other coordinates of its cone.
 */
function prove(probe: Probe, r: Float64Array, guess: Float64Array, near?: Float64Array): Float64Array | undefined {
  const at = near ?? faceOf(probe, r, guess);
  const { base, engine } = probe;
  const { n } = engine.inclusion;
  const reach = reachOf(probe, r, at, guess);
  const wanted = normalsOf(probe, guess);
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
  const own = near ? probe.pool(normals.map(square)) : normals.map(square);
  const terms = probe.multiply(Product.Squares, own);
  // Project again with a shorter step. If the point moves, as for the conjugate of eˣ, it was not on the domain's true
  // boundary, and the move counts against the certificate.
  const again = probe.resolve(far, 1e-30);
  let [support, worst, normalSquares, dataSquares] = [0, ROUNDING, 0, 0];
  for (const [j, normal] of normals.entries()) {
    const error = j < n ? Math.abs(adjoint[j] + normal) : 0;
    const size = Math.sqrt(terms[j] + own[j]);
    if (!(error <= CERTIFICATE_TOLERANCE * size)) return undefined;
    if (error) worst = Math.max(worst, error / size);
    normalSquares += square(normal) / base[j];
    if (normal) dataSquares += square(p[j] + r[j]) * base[j];
    const doubt = error * Math.abs(at[j]) + Math.abs(normal * (again[j] - p[j]));
    const rounding =
      ROUNDING * Math.abs(normal * r[j]) + blur[j] * (Math.abs(p[j]) + Math.abs(far[j]) / ROUNDING_MARGIN);
    support += normal * (p[j] + r[j]) + RESIDUAL_MARGIN * doubt + ROUNDING_MARGIN * rounding;
  }
  // On a curved boundary, an error of η in the normals can fake a support value of √η times the data.
  const curved = !near && blocksOf(engine.inclusion).some(({ resolvent }) => resolvent && !resolvent.separable);
  const faked = curved ? CURVATURE_MARGIN * Math.sqrt(worst * normalSquares * dataSquares) : 0;
  return support + faked < 0 ? normals : undefined;
}

/** A point of C × D at which the multipliers in `guess` are about normal. */
function faceOf(probe: Probe, r: Float64Array, guess: Float64Array): Float64Array {
  const wanted = normalsOf(probe, guess);
  const nearest = probe.resolve(new Float64Array(r.length));
  const reach = FACE_REACH * reachOf(probe, r, nearest, guess);
  const moves = wanted.map((entry, j) => (reach * entry) / probe.base[j]);
  // Where the projection follows the move, the set has no face that way.
  const face = probe.resolve(nearest.map((entry, j) => entry + moves[j]));
  const again = probe.resolve(nearest.map((entry, j) => entry + 2 * moves[j]));
  return face.map((entry, j) =>
    Math.abs(again[j] - entry) <= 0.5 * Math.abs(entry - nearest[j]) ? entry : nearest[j],
  );
}

/** A certificate that the system is empty, from multipliers `y` that are about normal to D, at `at` if that is known. */
export function findProof(probe: Probe, r: Float64Array, y: Float64Array, at?: Float64Array): Float64Array | undefined {
  const { n } = probe.engine.inclusion;
  const sizes = probe.pool(y.map((entry, j) => (j < n ? 0 : square(entry) / probe.base[j])));
  const most = largest(sizes);
  for (const noise of most > 0 ? MULTIPLIER_NOISE_LEVELS : []) {
    const guess = y.map((entry, j) => (sizes[j] > square(noise) * most ? entry : 0));
    const proof = prove(probe, r, guess, at);
    if (proof) return proof;
  }
  return undefined;
}

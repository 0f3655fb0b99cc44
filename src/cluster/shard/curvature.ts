/**
 * A shard's curvature, from the slopes S of its blocks: K = S_x + H + Lᵀ S_y L, with H the Jacobian of its forward
 * operators, and with private variables eliminated. It is whole, of low rank or diagonal, by size.
 */
import { Product } from '../../../build/bindings.js';
import { type Block, forwardsOf, isAbsorbable } from '../../inclusion/inclusion.js';
import { systemOf } from '../../inclusion/system.js';
import { dot, noise } from '../../ir/vectors.js';
import type { Task } from '../../solver/task.js';
import { applyForward } from '../../wasm/apply.js';
import { buildFactor } from '../../wasm/factor/index.js';
import { Metric } from '../model/metric.js';
import { shareOf } from '../model/penalised.js';
import { addTo, Cholesky, minus, plus, rootMeanSquare, rowsOf } from '../model/vectors.js';
import { MOST_LOW_RANK_ENTRIES, MOST_RANK, MOST_WHOLE, NARROWEST_WINDOW, RIDGE, SLOPE_SPAN } from '../tuning.js';
import { gramOf } from './gram.js';
import { type Sloped, smoothSlopes } from './slopes.js';
import type { Terms } from './terms.js';

const unit = (size: number, j: number): Float64Array => new Float64Array(size).fill(1, j, j + 1);

/** A diagonal with no zero. The units of a coordinate that the shard ignores are unknown, and too little does no harm. */
function definite(diagonal: Float64Array): Float64Array {
  const least = diagonal.reduce((found, entry) => (entry > 0 && entry < found ? entry : found), Infinity);
  return diagonal.map((entry) => (entry > 0 ? entry : least < Infinity ? RIDGE * least : 1));
}

export class Curvature {
  /** The diagonal of K before elimination, over all primal blocks. That of H is an estimate. */
  private readonly diagonal: Float64Array;
  /** The part of it that a factor does not hold by itself. */
  private readonly unfactored: Float64Array;

  constructor(
    private readonly terms: Terms,
    private readonly at: Sloped,
  ) {
    const { inclusion } = terms;
    const diagonal = (this.diagonal = at.slopes.slice(0, inclusion.n));
    this.unfactored = diagonal.slice();
    for (const { forward, offset } of forwardsOf(inclusion)) {
      const slopes = smoothSlopes(forward.op, at.values.subarray(offset, offset + forward.op.size));
      addTo(diagonal.subarray(offset), slopes);
      if (!isAbsorbable(forward)) addTo(this.unfactored.subarray(offset), slopes);
    }
    for (const dual of inclusion.duals)
      terms.multiply(Product.AdjointSquares, dual, shareOf(at.slopes, dual), diagonal);
  }

  /** The diagonal of K on the shared variable. */
  scales(): Float64Array {
    return definite(shareOf(this.diagonal, this.terms.shared));
  }

  /** Undefined where private variables cannot be eliminated. */
  *metric(): Task<Metric | undefined> {
    const small = this.terms.shared.size <= MOST_WHOLE;
    if (this.terms.inclusion.primals.length > 1) return small ? yield* this.eliminated() : undefined;
    return yield* small ? this.whole() : this.lowRank();
  }

  /** Ku, without private variables, and with only these of the dual blocks. */
  private times(u: Float64Array, duals: readonly Block[]): Float64Array {
    const { terms, at } = this;
    const w = shareOf(at.values, terms.shared);
    const product = u.map((entry, j) => at.slopes[j] * entry);
    for (const { op } of terms.shared.forwards) {
      const size = Math.sqrt(dot(u, u));
      const length = ((op.affine ? 1 : NARROWEST_WINDOW) * (rootMeanSquare(w) || 1)) / size;
      const change = minus(applyForward(op, plus(w, u, length)), applyForward(op, plus(w, u, -length)));
      if (size) addTo(product, change, 0.5 / length);
    }
    for (const dual of duals) {
      const rows = terms.multiply(Product.Apply, dual, u, new Float64Array(dual.size));
      for (let i = 0; i < rows.length; i++) rows[i] *= at.slopes[dual.offset + i];
      terms.multiply(Product.Adjoint, dual, rows, product);
    }
    return product;
  }

  private *whole(): Task<Metric> {
    const { arena, inclusion } = this.terms;
    const { n, duals } = inclusion;
    const sum = new Float64Array(n * n);
    const rows = rowsOf(sum, n);
    const others = [];
    for (const dual of duals) {
      const { table } = dual.links[0].map;
      if (table) addTo(sum, yield* gramOf(arena, table, shareOf(this.at.slopes, dual)));
      else others.push(dual);
    }
    for (const [j, row] of rows.entries()) {
      addTo(row, this.times(unit(n, j), others));
      // A sample can miss the few rows in which a column is large.
      if (!this.terms.shared.forwards.length && 2 * row[j] < this.diagonal[j]) row[j] = this.diagonal[j];
      yield;
    }
    return symmetric(rows);
  }

  /** With the factor of K, n solves give the shared corner of K⁻¹, whose inverse is the Schur complement. */
  private *eliminated(): Task<Metric | undefined> {
    const { arena: parent, inclusion, shared } = this.terms;
    const { n, m } = inclusion;
    const system = systemOf(inclusion);
    const arena = parent.child();
    const { core } = arena;
    try {
      const factor = system && buildFactor(arena, system, () => true);
      if (!factor) return undefined;
      const steps = this.at.slopes.map((slope) => Math.min(1 / slope, 1e150));
      steps.set(plus(this.unfactored, definite(this.diagonal), RIDGE));
      core.exports.factorise(factor.at, arena.doubles(steps));
      const vector = arena.doubles(n + m);
      const corner: Float64Array[] = [];
      for (let j = 0; j < shared.size; j++) {
        yield;
        core.setDoubles(vector, unit(n + m, shared.offset + j));
        core.exports.backsolve(factor.at, vector);
        corner.push(shareOf(core.doubles(vector, n), shared).slice());
      }
      const inverse = new Cholesky(
        corner,
        corner.map((row, j) => RIDGE * row[j]),
      );
      const rows = corner.map((_, j) => inverse.solve(unit(shared.size, j)));
      return rows.every((row) => row.every(Number.isFinite)) ? symmetric(rows) : undefined;
    } finally {
      arena.release();
    }
  }

  /** Nyström's approximation KΩ (ΩᵀKΩ)⁻¹ ΩᵀK, with Ω one power step from noise, plus what it leaves of the diagonal. */
  private *lowRank(): Task<Metric> {
    const { n, duals } = this.terms.inclusion;
    const scales = this.scales();
    const probes: Float64Array[] = [];
    const images: Float64Array[] = [];
    const rank = Math.min(MOST_RANK, Math.floor(MOST_LOW_RANK_ENTRIES / n));
    for (let k = 1; k <= rank; k++) {
      yield;
      const start = noise(n, k).map((entry, j) => entry / Math.sqrt(scales[j]));
      const probe = this.times(start, duals).map((entry, j) => entry / scales[j]);
      const image = this.times(probe, duals);
      const before = dot(probe, image);
      // Gram–Schmidt in the product ⟨u, Kw⟩ makes ΩᵀKΩ the identity.
      probes.forEach((other, index) => {
        const share = dot(other, image);
        addTo(probe, other, -share);
        addTo(image, images[index], -share);
      });
      const square = dot(probe, image);
      if (!(square > Math.sqrt(RIDGE) * before)) break;
      probes.push(probe.map((entry) => entry / Math.sqrt(square)));
      images.push(image.map((entry) => entry / Math.sqrt(square)));
    }
    const covered = new Metric(new Float64Array(n), images).scales();
    return new Metric(
      scales.map((scale, j) => Math.max(scale - covered[j], scale / SLOPE_SPAN)),
      images,
    );
  }
}

/** The metric of a matrix that is symmetric and semidefinite up to rounding. */
function symmetric(rows: readonly Float64Array[]): Metric {
  rows.forEach((row, i) => {
    for (let j = 0; j < i; j++) row[j] = rows[j][i] = (row[j] + rows[j][i]) / 2;
  });
  const diagonal = Float64Array.from(rows, (row, j) => row[j]);
  const ridge = definite(diagonal).map((entry, j) => (diagonal[j] > 0 ? RIDGE * entry : entry));
  return new Metric(ridge, rows, true);
}

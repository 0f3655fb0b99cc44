/** The metric in which a shard's resolvent is taken: its curvature W, made definite by a diagonal. */
import { dot } from '../../ir/vectors.js';
import { addTo, Cholesky, rowsOf } from './vectors.js';

/** M = diag(diagonal) + W. If it is `whole`, `rows` are those of W. Otherwise W = Σ row·rowᵀ, and there may be none. */
export class Metric {
  private factor?: Cholesky;

  constructor(
    readonly diagonal: Float64Array,
    readonly rows: readonly Float64Array[] = [],
    readonly whole = false,
  ) {}

  static sum(metrics: readonly Metric[]): Metric {
    if (metrics.length === 1) return metrics[0];
    const { length } = metrics[0].diagonal;
    const diagonal = metrics.reduce<Float64Array>((sum, each) => addTo(sum, each.diagonal), new Float64Array(length));
    const thin = metrics.flatMap(({ rows, whole }) => (whole ? [] : rows));
    if (!metrics.some(({ whole }) => whole)) return new Metric(diagonal, thin);
    const sum = rowsOf(new Float64Array(length * length), length);
    for (const { rows, whole } of metrics) if (whole) rows.forEach((row, i) => addTo(sum[i], row));
    for (const row of thin) row.forEach((entry, i) => addTo(sum[i], row, entry));
    return new Metric(diagonal, sum, true);
  }

  /** Wu */
  curve(u: Float64Array): Float64Array {
    if (this.whole) return u.map((_, i) => dot(this.rows[i], u));
    return this.rows.reduce((sum, row) => addTo(sum, row, dot(row, u)), new Float64Array(u.length));
  }

  /** Mu */
  times(u: Float64Array): Float64Array {
    return this.curve(u).map((entry, j) => entry + this.diagonal[j] * u[j]);
  }

  /** ⟨u, Mu⟩ */
  square(u: Float64Array): number {
    return Math.max(dot(u, this.times(u)), 0);
  }

  /** M⁻¹u. For a low rank, with U the rows and D the diagonal, that is D⁻¹(u − Uᵀ(Id + UD⁻¹Uᵀ)⁻¹UD⁻¹u). */
  solve(u: Float64Array): Float64Array {
    if (this.whole) return this.cholesky().solve(u);
    const rest = u.slice();
    this.cholesky()
      .solve(this.products(this.divided(u)))
      .forEach((entry, k) => addTo(rest, this.rows[k], -entry));
    return this.divided(rest);
  }

  /** The diagonal of M. */
  scales(): Float64Array {
    const { diagonal, rows, whole } = this;
    return diagonal.map((entry, j) => entry + (whole ? rows[j][j] : rows.reduce((sum, row) => sum + row[j] ** 2, 0)));
  }

  /** Rows whose Σ row·rowᵀ is all of M if it is whole, and otherwise W. */
  roots(): readonly Float64Array[] {
    if (!this.whole) return this.rows;
    const { rows } = this.cholesky();
    return rows.map((_, k) => this.diagonal.map((_, j) => rows[j][k] ?? 0));
  }

  private divided(u: Float64Array): Float64Array {
    return u.map((entry, j) => entry / this.diagonal[j]);
  }

  private products(u: Float64Array): Float64Array {
    return Float64Array.from(this.rows, (row) => dot(row, u));
  }

  private cholesky(): Cholesky {
    const { rows, whole } = this;
    return (this.factor ??= whole
      ? new Cholesky(rows, this.diagonal)
      : new Cholesky(
          rows.map((row) => this.products(this.divided(row))),
          rows.map(() => 1),
        ));
  }
}

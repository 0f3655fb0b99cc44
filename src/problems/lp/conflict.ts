/**
 * An irreducible infeasible subset, by a deletion filter: a row goes if the rest is infeasible without it. Each
 * certificate also removes the rows that it gives no weight. Constraints are filtered under all the variables' bounds,
 * and then the bounds are. That a variable is at least 0 is taken for granted.
 */
import { collectCsr, pickRows, transposeCsr } from '../../ir/csr.js';
import { sparse } from '../../linear/sparse.js';
import type { Task } from '../../solver/task.js';
import type { Solve } from '../frontend.js';
import { qpFrontend, type QPResult } from '../qp.js';
import type { Program } from './read.js';
import { rotate, type System } from './rotate.js';

const pick = (values: Float64Array, places: readonly number[]): Float64Array =>
  Float64Array.from(places, (k) => values[k]);

/** Some of the rows, on the columns that they touch. */
function restrict({ rows, lower, upper, bounds }: System, kept: readonly number[]): System & { columns: number[] } {
  const picked = pickRows(rows, Int32Array.from(kept));
  const columns = [...new Set(picked.indices).add(0)].sort((a, b) => a - b);
  const places = new Map(columns.map((j, place) => [j, place]));
  return {
    rows: { ...picked, indices: picked.indices.map((j) => places.get(j) as number) },
    lower: pick(lower, kept),
    upper: pick(upper, kept),
    bounds: { lower: pick(bounds.lower, columns), upper: pick(bounds.upper, columns) },
    columns,
  };
}

/**
 * Looks for a point that meets all the rows but the first `count`. It comes as near as it can to meeting the first, whose
 * `weight` tells the side on which it falls short, since a small violation rotates further.
 */
function solveWithout(
  { rows, lower, upper, bounds }: System,
  count: number,
  weight: number,
  solve: Solve,
): Task<QPResult> {
  const shape = [lower.length, bounds.lower.length];
  const q = new Float64Array(shape[1]);
  for (let k = 0; count === 1 && k < rows.starts[1]; k++) q[rows.indices[k]] = Math.sign(weight) * rows.values[k];
  return solve(qpFrontend, {
    q,
    A: sparse({ shape, format: 'csr', indptr: rows.starts, indices: rows.indices, data: rows.values }),
    lower: lower.slice().fill(-Infinity, 0, count),
    upper: upper.slice().fill(Infinity, 0, count),
    bounds,
  });
}

class Filter {
  /** Rows that cannot be left out. */
  readonly needed = new Set<number>();
  /** False once a row has been kept only because a solve gave no verdict. */
  irreducible = true;

  /** `weights` are those of the latest certificate: one for each row, and then for each variable's bounds. */
  constructor(
    private readonly weights: Float64Array,
    private readonly solve: Solve,
  ) {}

  /** Adds to `needed` the `candidates` without which they, and the rows already there, would be feasible. */
  *run(system: System, candidates: number[]): Task<void> {
    const { needed, weights } = this;
    const { starts, values } = system.rows;
    const firstBound = weights.length - system.bounds.lower.length;
    const norms = system.lower.map(
      (_, i) => values.subarray(starts[i], starts[i + 1]).reduce((sum, a) => sum + Math.abs(a), 0) || 1,
    );
    const weight = (i: number): number => Math.abs(weights[i]) * norms[i];
    // The lightest rows are tried in batches, which double after a success and halve after a failure.
    for (let batch = Infinity; ;) {
      candidates = candidates.filter((i) => weights[i] && !needed.has(i)).sort((a, b) => weight(a) - weight(b));
      if (!candidates.length) return;
      const kept = [...candidates, ...needed];
      const count = Math.min(batch, Math.ceil(candidates.length / 2));
      const part = restrict(system, kept);
      const { status, certificate, x } = yield* solveWithout(part, count, weights[kept[0]], this.solve);
      if (certificate?.y && certificate.z) {
        const { y, z } = certificate;
        batch = 2 * count;
        weights.fill(0);
        part.columns.forEach((j, place) => (weights[firstBound + j] = z[place]));
        kept.forEach((i, place) => (weights[i] = place < count ? 0 : y[place]));
      } else if (status === 'time-limit' || status === 'aborted') {
        this.keepUnproved(candidates);
      } else if (count > 1) batch = count >> 1;
      else if (status === 'solved') for (const place of rotate(part, x, 0)) needed.add(kept[place]);
      else this.keepUnproved([kept[0]]);
      yield;
    }
  }

  private keepUnproved(rows: readonly number[]): void {
    for (const i of rows) this.needed.add(i);
    this.irreducible = false;
  }
}

/** The names in a conflict, from a certificate's weights on the rows (`y`) and on the bounds (`z`). */
export function* findConflict(
  { columns, lower, upper, bounds: stated }: Program,
  y: Float64Array,
  z: Float64Array,
  solve: Solve,
): Task<{ names: unknown[]; irreducible: boolean }> {
  const [m, n] = [y.length, z.length];
  const bounds = stated ?? { lower: new Float64Array(n), upper: new Float64Array(n).fill(Infinity) };
  const join = (a: Iterable<number>, b: Iterable<number>): Float64Array => Float64Array.from([...a, ...b]);
  const entries = columns.coefficients.byColumns();
  // Each variable's bounds are a further row.
  const extended = collectCsr(n, entries.indices.length + n, (j, put) => {
    for (let k = entries.starts[j]; k < entries.starts[j + 1]; k++)
      if (entries.values[k]) put(entries.indices[k], entries.values[k]);
    put(m + j, 1);
  });
  const system = {
    rows: transposeCsr(extended, m + n),
    lower: join(lower, bounds.lower),
    upper: join(upper, bounds.upper),
    bounds,
  };
  const filter = new Filter(join(y, z), solve);
  yield* filter.run(system, [...y.keys()]);

  const granted = { lower: bounds.lower.map((least) => Math.min(least, 0)), upper: bounds.upper.map(() => Infinity) };
  const tighter = [...z.keys()].filter((j) => bounds.lower[j] > 0 || bounds.upper[j] < Infinity);
  yield* filter.run(
    { ...system, bounds: granted },
    tighter.map((j) => m + j),
  );
  const names = [...filter.needed]
    .sort((a, b) => a - b)
    .map((i) => (i < m ? columns.constraints.list[i] : columns.variables[i - m]));
  return { names: [...new Set(names)], irreducible: filter.irreducible };
}

/**
 * Model rotation. In an infeasible system, a point that violates only one row proves that the row cannot be left out.
 * Moving one variable until that row holds often violates exactly one other, which proves the same of it with no
 * solve. That settles a conflict along a chain or a network in about one pass.
 */
import { transposeCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import type { Sides } from '../../ir/sides.js';

/** lower ≤ rows·x ≤ upper, with x within `bounds`. */
export interface System extends Sides {
  readonly rows: Csr;
  readonly bounds: Sides;
}

/** A change this small beside the move that caused it is rounding. */
const ROUNDING = 1e-9;

/** The rows that cannot be left out, as far as `x` shows, which violates only the row `first`. */
export function rotate({ rows, lower, upper, bounds }: System, x: Float64Array, first: number): Set<number> {
  const columns = transposeCsr(rows, x.length);
  const totals = new Float64Array(lower.length);
  const move = (j: number, step: number): void => {
    for (let k = columns.starts[j]; k < columns.starts[j + 1]; k++)
      totals[columns.indices[k]] += step * columns.values[k];
  };
  x.forEach((value, j) => move(j, value));
  const excess = (i: number, change = 0): number =>
    Math.max(totals[i] + change - upper[i], 0) + Math.min(totals[i] + change - lower[i], 0);

  /** The only row that a move would violate further, or −1. */
  const victim = (j: number, step: number): number => {
    const slack = ROUNDING * Math.abs(step);
    if (!step || !(x[j] + step >= bounds.lower[j] - slack && x[j] + step <= bounds.upper[j] + slack)) return -1;
    let found = -1;
    for (let k = columns.starts[j]; k < columns.starts[j + 1]; k++) {
      const [i, entry] = [columns.indices[k], columns.values[k]];
      if (Math.abs(excess(i, step * entry)) <= Math.abs(excess(i)) + slack * Math.abs(entry)) continue;
      if (found >= 0) return -1;
      found = i;
    }
    return found;
  };

  const needed = new Set([first]);
  // A depth-first search. Each frame has the violated row, its next entry to try, and the move that led to it.
  const frames = [{ row: first, next: rows.starts[first], j: 0, step: 0 }];
  while (frames.length) {
    const frame = frames[frames.length - 1];
    let { j, step } = frame;
    if (frame.next < rows.starts[frame.row + 1]) {
      j = rows.indices[frame.next];
      step = -excess(frame.row) / rows.values[frame.next++];
      const row = victim(j, step);
      if (row < 0 || needed.has(row)) continue;
      needed.add(row);
      frames.push({ row, next: rows.starts[row], j, step });
    } else {
      frames.pop();
      step = -step;
    }
    x[j] += step;
    move(j, step);
  }
  return needed;
}

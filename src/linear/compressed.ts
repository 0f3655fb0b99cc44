/** Sparse matrices as the kernel stores them. */
import { once, transposeCsr } from '../ir/csr.js';
import type { Filled } from '../ir/kernel.js';
import type { BoundMap, Csr } from '../ir/map.js';
import { storedMatrix } from './stored.js';

/** Below this many entries either layout sits in cache, and transposing would cost more than it saves. */
const WORTH_TRANSPOSING = 4096;

/**
 * A large wide matrix is stored by columns. Both products then run in order along the long vector and jump about
 * only in the short one, and M u skips the zeros of u.
 */
export const storedByColumns = (rows: number, cols: number, count: number): boolean =>
  cols > rows && count >= WORTH_TRANSPOSING && count >= cols;

function integers(count: number, source: () => Int32Array): Filled {
  return {
    doubles: Math.ceil(count / 2),
    write: (target) => new Int32Array(target.buffer, target.byteOffset, count).set(source()),
  };
}

/**
 * A matrix of at most `count` entries, which `lines` gives by rows or by columns. Nothing is asked of `lines` until
 * it is needed, so a matrix that is too large is refused first.
 */
export function compressedMap(
  lines: () => Csr,
  byColumns: boolean,
  rows: number,
  cols: number,
  count: number,
): BoundMap {
  const others = once(() => transposeCsr(lines(), byColumns ? rows : cols));
  const entries = byColumns ? others : lines;
  const columns = byColumns ? lines : others;
  const wide = storedByColumns(rows, cols, count);
  const stored = wide ? columns : entries;
  const args = [
    integers((wide ? cols : rows) + 1, () => stored().starts),
    integers(count, () => stored().indices),
    { doubles: count, write: (target: Float64Array) => target.set(stored().values) },
  ];
  return Object.assign(storedMatrix('sparseMap', args, rows, cols, wide), {
    cost: count,
    entries,
    columns,
    lines: { csr: lines, byColumns },
  });
}

/** `csr` is trusted, and must not change afterwards. */
export function csrMap(csr: Csr, rows: number, cols: number): BoundMap {
  return compressedMap(() => csr, false, rows, cols, csr.indices.length);
}

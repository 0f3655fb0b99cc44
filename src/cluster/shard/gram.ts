/** Xᵀ diag(weights) X for a dense X, estimated from a sample of the rows where they are very many. */
import { Product } from '../../../build/bindings.js';
import type { Table } from '../../ir/map.js';
import { noise } from '../../ir/vectors.js';
import { tableMap } from '../../linear/table.js';
import type { Task } from '../../solver/task.js';
import type { Arena } from '../../wasm/arena.js';
import { install } from '../../wasm/install.js';
import { CACHED_ENTRIES, SAMPLED_ROWS } from '../tuning.js';

/** Returns the matrix row after row. */
export function* gramOf(parent: Arena, table: Table, weights: Float64Array): Task<Float64Array> {
  const { rows, cols } = table;
  const count = Math.min(rows, SAMPLED_ROWS * cols);
  const stride = rows / count;
  // One row from each stretch of `stride`, at a place that no period in the data can follow.
  const sample = noise(count, 1).map((entry, k) => Math.floor((k + (stride > 1 ? Math.abs(entry) : 0)) * stride));
  const batch = Math.ceil(CACHED_ENTRIES / cols);
  const arena = parent.child();
  const { core } = arena;
  try {
    const gram = arena.doubles(cols * cols);
    const column = arena.doubles(batch);
    for (let from = 0; from < count; from += batch) {
      const picked = sample.subarray(from, from + batch);
      const size = picked.length;
      const values = new Float64Array(size * cols);
      const lines = { line: (i: number) => table.line(picked[i]), start: (i: number) => table.start(picked[i]) };
      tableMap({ ...table, ...lines, rows: size, checked: undefined }).writeDense?.(values, cols);
      const scratch = arena.child();
      const map = install(scratch, { kernel: 'denseMap', size, cols, args: [values] });
      const scaled = picked.map((row) => stride * weights[row]);
      const weighted = core.doubles(column, size);
      for (let j = 0; j < cols; j++) {
        for (let i = 0; i < size; i++) weighted[i] = scaled[i] * values[i * cols + j];
        core.exports.multiply(Product.Adjoint, map, gram + 8 * cols * j, column);
      }
      scratch.release();
      yield;
    }
    return core.doubles(gram, cols * cols).slice();
  } finally {
    arena.release();
  }
}

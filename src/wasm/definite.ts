/** Small matrices in full, for which a plain Cholesky factorisation is quicker than setting up any other. */
import type { BoundMap } from '../ir/map.js';
import { entriesOf } from '../ir/pieces.js';
import { withArena } from './arena.js';
import type { Core } from './core.js';

const LARGEST_SIDE = 128;

/** Writes a map with entries by rows, to zeroed memory. */
export function writeMatrix(core: Core, at: number, map: BoundMap): void {
  const { size, cols, table } = map;
  if (table?.checked) return core.setDoubles(at, table.checked);
  const target = core.doubles(at, size * cols);
  if (map.writeDense) return map.writeDense(target, cols);
  const { starts, indices, values } = entriesOf(map);
  for (let i = 0, k = 0; i < size; i++) for (; k < starts[i + 1]; k++) target[i * cols + indices[k]] = values[k];
}

/** True if a square map with entries is small, symmetric and definite beyond doubt. False says nothing. */
export function isPlainlyDefinite(map: BoundMap): boolean {
  const { size, cost } = map;
  if (size > LARGEST_SIDE || cost * 8 < size * size) return false;
  return withArena((arena) => {
    const bytes = 8 * size * size;
    if (2 * bytes > arena.room) return false;
    const at = arena.bytes(2 * bytes);
    writeMatrix(arena.core, at, map);
    return !!arena.core.exports.factorDefinite(at + bytes, at, size);
  });
}

/** When the rows of a sparse L get a first scaling by logarithms (assembly/scaling/logarithms.ts). */
import { withinMemory } from '../input/error.js';
import { FAINT_ENTRY } from '../ir/dominance.js';
import { entriesOf } from '../ir/pieces.js';
import type { System } from '../ir/system.js';
import { LOG_SCALING_LEAST_RATIO, LOG_SCALING_MOST_DENSE_ENTRIES, LOG_SCALING_MOST_ENTRIES } from '../ir/tuning.js';
import { withArena } from '../wasm/arena.js';
import { loadEntries } from '../wasm/factor/sparse.js';

function isWide({ coupling }: System, ratio: number): boolean {
  if (coupling.reduce((sum, { map }) => sum + map.cost, 0) > LOG_SCALING_MOST_ENTRIES) return false;
  let least = Infinity;
  let most = 0;
  for (const { map } of coupling) {
    if (map.writeDense && map.cost > LOG_SCALING_MOST_DENSE_ENTRIES) return false;
    const values = map.scalar === undefined ? entriesOf(map).values : Float64Array.of(map.scalar);
    for (let k = 0; k < values.length; k++) {
      const size = Math.abs(values[k]);
      if (size > most) most = size;
      if (size < least && size) least = size;
    }
  }
  return most > ratio * least;
}

/** Undefined unless the entries span more than `ratio`. */
export function rowWeights(system?: System, ratio = LOG_SCALING_LEAST_RATIO): Float64Array | undefined {
  if (!system || !isWide(system, ratio)) return undefined;
  const { n, m } = system;
  return withinMemory(() =>
    withArena((arena) => {
      const entries = loadEntries(arena, { ...system, hessian: [] });
      const levels = arena.doubles(3 * (n + m));
      arena.core.exports.fitLogarithms(entries, n, n + m, levels, Math.log(FAINT_ENTRY));
      return arena.core.doubles(levels + 8 * n, m).slice();
    }),
  );
}

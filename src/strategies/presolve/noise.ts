/** x + cos(π/2)·y ≤ 0 has no solution with x ≥ 0 and y ≥ 1, but that is not what its author meant. */
import type { Inclusion } from '../../inclusion/inclusion.js';
import { collectCsr } from '../../ir/csr.js';
import { NOISE } from '../../ir/dominance.js';
import { entriesOf } from '../../ir/pieces.js';
import { csrMap } from '../../linear/build.js';
import { rebuild } from './reduction.js';
import { isReadable, rowsOf } from './table.js';

/** The inclusion without the entries that are rounding noise beside both their row and their column, if it has any. */
export function withoutNoisyEntries(inclusion: Inclusion): Inclusion | undefined {
  const { n, m, duals } = inclusion;
  if (!m) return undefined;
  const readable = duals.filter(isReadable);
  const rows = rowsOf(inclusion, readable);
  const peaks = new Float64Array(n + m);
  for (let i = 0, k = 0; i < m; i++) {
    for (; k < rows.starts[i + 1]; k++) {
      const size = Math.abs(rows.values[k]);
      peaks[n + i] = Math.max(peaks[n + i], size);
      peaks[rows.indices[k]] = Math.max(peaks[rows.indices[k]], size);
    }
  }
  let found = false;
  const cleaned = rebuild(inclusion, (block) => {
    if (!readable.includes(block)) return undefined;
    const links = block.links.map(({ primal, map }) => {
      const { starts, indices, values } = entriesOf(map);
      const kept = collectCsr(map.size, values.length, (i, put) => {
        for (let k = starts[i]; k < starts[i + 1]; k++) {
          const noise = NOISE * Math.min(peaks[block.offset + i], peaks[primal.offset + indices[k]]);
          if (Math.abs(values[k]) >= noise) put(indices[k], values[k]);
          else found ||= !!values[k];
        }
      });
      return { primal, map: csrMap(kept, map.size, map.cols) };
    });
    return { links };
  });
  return found ? cleaned : undefined;
}

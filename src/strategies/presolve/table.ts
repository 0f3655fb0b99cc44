/** The rows of an inclusion as one sparse matrix, and the bounds of its boxes as flat vectors. */
import { type Block, blocksOf, type Inclusion } from '../../inclusion/inclusion.js';
import { collectCsr } from '../../ir/csr.js';
import type { Each } from '../../ir/each.js';
import type { BoundMap, Csr } from '../../ir/map.js';
import { entriesOf } from '../../ir/pieces.js';
import { pooledDoubles } from '../../ir/pool.js';
import type { Sides } from '../../ir/sides.js';
import { MOST_DENSE_ENTRIES } from './tuning.js';

/** False for a map without entries, and for a large dense one whose first two columns rule out a singleton row. */
function isWorthReading({ entries, table, cost, cols }: BoundMap): boolean {
  if (!table || cost <= MOST_DENSE_ENTRIES || cols < 2) return !!entries;
  for (let i = 0; i < table.rows; i++) {
    if (!table.line(i)[table.start(i)] || !table.line(i)[table.start(i) + table.step]) return true;
  }
  return false;
}

export const isReadable = ({ links }: Block): boolean => links.every(({ map }) => isWorthReading(map));

/** L by rows, with flat columns. The rows of dual blocks other than `blocks` are empty. */
export function rowsOf({ n, m, duals }: Inclusion, blocks: readonly Block[]): Csr {
  const { links } = duals[0];
  if (duals.length === 1 && blocks.length && links.length === 1 && !links[0].primal.offset)
    return entriesOf(links[0].map);
  let at = 0;
  return collectCsr(m, m, (row, put) => {
    if (blocks[at] && n + row >= blocks[at].offset + blocks[at].size) at++;
    const i = n + row - blocks[at]?.offset;
    if (!(i >= 0)) return;
    for (const { primal, map } of blocks[at].links) {
      const { starts, indices, values } = entriesOf(map);
      for (let k = starts[i]; k < starts[i + 1]; k++) put(primal.offset + indices[k], values[k]);
    }
  });
}

function writeSide(side: Float64Array, offset: number, size: number, bound: Each, shift?: Float64Array): void {
  // Adding 0 turns −0 into 0.
  if (typeof bound === 'number') side.fill(bound + 0, offset, offset + size);
  else for (let k = 0; k < size; k++) side[offset + k] = bound[k] + 0;
  if (shift) for (let k = 0; k < size; k++) side[offset + k] += shift[k];
}

/** Flat bounds on (x, Lx), which are open wherever a block's operator is not a box. */
export function sidesOf(inclusion: Inclusion): Sides {
  const { n, m } = inclusion;
  const lower = pooledDoubles(n + m);
  const upper = pooledDoubles(n + m);
  for (const { resolvent, constant, offset, size } of blocksOf(inclusion)) {
    const bounds = resolvent?.bounds;
    const shift = bounds && offset >= n ? constant : undefined;
    writeSide(lower, offset, size, bounds?.lower ?? -Infinity, shift);
    writeSide(upper, offset, size, bounds?.upper ?? Infinity, shift);
  }
  return { lower, upper };
}

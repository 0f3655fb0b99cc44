/** Builders of maps from maps, whose shapes are trusted to agree. */
import { multiplyCsr, once, productWork, stackCsr, transposeCsr } from '../ir/csr.js';
import type { BoundMap, Csr, Images } from '../ir/map.js';
import { csrMap } from './compressed.js';
import { scalarMap } from './elementary.js';
import { writeTable } from './table.js';

export function transposeMap(map: BoundMap): BoundMap {
  if (map.transposeOf) return map.transposeOf;
  if (map.symmetric) return map;
  const { entries, table } = map;
  return {
    kernel: 'transposedMap',
    size: map.cols,
    cols: map.size,
    args: [map],
    cost: map.cost,
    transposeOf: map,
    orthogonal: map.orthogonal,
    onePerRow: map.onePerColumn,
    onePerColumn: map.onePerRow,
    entries: map.columns ?? (entries && once(() => transposeCsr(entries(), map.cols))),
    columns: entries,
    writeDense: table && ((target, stride) => writeTable(table, target, 1, stride)),
  };
}

/** One map after the other, with no entries. Its squares are right only if no entry is a sum of several products. */
export function chainMaps(outer: BoundMap, inner: BoundMap): BoundMap {
  return {
    kernel: 'compositionMap',
    size: outer.size,
    cols: inner.cols,
    args: [outer, inner, { doubles: inner.size }],
    // The vector in between counts too, so that no cheap-looking map hides a vast one.
    cost: outer.cost + inner.cost + inner.size,
    onePerRow: outer.onePerRow && inner.onePerRow,
    onePerColumn: outer.onePerColumn && inner.onePerColumn,
  };
}

/** `map`, with its squares estimated from its products. */
export function probedMap(map: Pick<BoundMap, 'kernel' | 'size' | 'cols' | 'args' | 'cost'>): BoundMap {
  const { size, cols, cost } = map;
  const scratch = { doubles: Math.max(size, cols) };
  return { kernel: 'probedMap', size, cols, args: [map, scratch, scratch, scratch], cost };
}

export function scaleMap(factor: number, map: BoundMap): BoundMap {
  if (factor === 1) return map;
  const { size, cols, scalar, entries, writeDense } = map;
  if (scalar !== undefined) return scalarMap(factor * scalar, size);
  const scaled = (csr: Csr): Csr => ({ ...csr, values: csr.values.map((value) => factor * value) });
  return Object.assign(
    size < cols ? chainMaps(scalarMap(factor, size), map) : chainMaps(map, scalarMap(factor, cols)),
    {
      entries: entries && once(() => scaled(entries())),
      writeDense:
        writeDense &&
        ((target: Float64Array, stride: number) => {
          writeDense(target, stride);
          for (let i = 0; i < size; i++) for (let j = 0; j < cols; j++) target[i * stride + j] *= factor;
        }),
    },
  );
}

/** Operations that may still be spent on multiplying maps out. */
export interface Budget {
  work: number;
}

export const WORK_LIMIT = 2 ** 23;
/** A product is kept multiplied out if it has this few entries, or at most `FILL` times those of its factors. */
const SMALL = 2 ** 14;
const FILL = 2;

export const isWorthStoring = (entries: number, cost: number): boolean => entries <= Math.max(SMALL, FILL * cost);

function spend(budget: Budget, work: number): boolean {
  if (work > budget.work) return false;
  budget.work -= work;
  return true;
}

function multipliedOut(outer: BoundMap, inner: BoundMap, budget: Budget): BoundMap | undefined {
  const cost = outer.cost + inner.cost;
  const [left, right] = [outer.entries, inner.entries];
  if (!left || !right || !spend(budget, cost + outer.size + inner.size + inner.cols)) return undefined;
  if (!spend(budget, productWork(left(), right()))) return undefined;
  const product = multiplyCsr(left(), right(), inner.cols);
  const kept = isWorthStoring(product.indices.length, cost) && product.values.every(Number.isFinite);
  return kept ? csrMap(product, outer.size, inner.cols) : undefined;
}

/** u ↦ outer(inner(u)) */
export function composeMaps(outer: BoundMap, inner: BoundMap, budget: Budget = { work: WORK_LIMIT }): BoundMap {
  if (outer.scalar !== undefined) return scaleMap(outer.scalar, inner);
  if (inner.scalar !== undefined) return scaleMap(inner.scalar, outer);
  const chain = chainMaps(outer, inner);
  if (!outer.onePerRow && !inner.onePerColumn) return multipliedOut(outer, inner, budget) ?? probedMap(chain);
  // No entry is a sum. Unless one factor repeats rows or columns of the other, there are no more than in the factors.
  if (!outer.onePerColumn && !inner.onePerRow) return multipliedOut(outer, inner, budget) ?? chain;
  const [left, right] = [outer.entries, inner.entries];
  const [images, from] = [outer.imageDifferences, inner.picksFrom];
  return Object.assign(chain, {
    entries: left && right && once(() => multiplyCsr(left(), right(), inner.cols)),
    imageDifferences: images && from !== undefined ? { ...images, first: images.first + from } : undefined,
  });
}

/** The images of all the maps, if those of each follow on from those of the one before. */
function joinedImages(maps: readonly BoundMap[]): Images | undefined {
  const head = maps[0].imageDifferences;
  if (!head) return undefined;
  let channels = 0;
  for (const { imageDifferences: next } of maps) {
    const { height, width, first } = head;
    if (next?.width !== width || next.height !== height || next.first !== first + channels * height * width) return;
    channels += next.channels;
  }
  return { ...head, channels };
}

/** One or more maps with the same columns, one below the other. */
export function stackMaps(maps: readonly BoundMap[]): BoundMap {
  if (maps.length === 1) return maps[0];
  const size = maps.reduce((sum, map) => sum + map.size, 0);
  const parts = maps.flatMap((map) => map.entries ?? []);
  const entries = (): Csr =>
    stackCsr(
      parts.map((part) => part()),
      size,
    );
  return {
    kernel: 'stackMap',
    size,
    cols: maps[0].cols,
    args: maps,
    cost: maps.reduce((sum, map) => sum + map.cost, 0),
    imageDifferences: joinedImages(maps),
    onePerRow: maps.every((map) => map.onePerRow),
    entries: parts.length === maps.length ? once(entries) : undefined,
  };
}

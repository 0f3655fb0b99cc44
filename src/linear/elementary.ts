/** Builders of maps with one or two entries to a row. Their arguments are trusted. */
import { collectCsr, once } from '../ir/csr.js';
import type { BoundMap, Csr } from '../ir/map.js';

const diagonalEntries = (size: number, value: (i: number) => number): (() => Csr) =>
  once(() => collectCsr(size, size, (i, put) => put(i, value(i))));

export function scalarMap(factor: number, size: number): BoundMap {
  return {
    kernel: 'scalarMap',
    symmetric: true,
    size,
    cols: size,
    args: [factor],
    cost: size,
    scalar: factor,
    onePerRow: true,
    onePerColumn: true,
    entries: diagonalEntries(size, () => factor),
  };
}

export function diagonalMap(values: Float64Array): BoundMap {
  const size = values.length;
  return {
    kernel: 'diagonalMap',
    symmetric: true,
    size,
    cols: size,
    args: [values],
    cost: size,
    onePerRow: true,
    onePerColumn: true,
    entries: diagonalEntries(size, (i) => values[i]),
  };
}

const ascending = (indices: Int32Array): boolean => indices.every((index, i) => i === 0 || index > indices[i - 1]);

/** Row i picks coordinate `indices[i]`. */
export function selectionMap(indices: Int32Array, cols: number): BoundMap {
  const size = indices.length;
  const ordered = ascending(indices);
  if (ordered && size === cols) return scalarMap(1, size);
  return {
    kernel: 'selectionMap',
    size,
    cols,
    args: [indices],
    cost: size,
    picksFrom: ordered && indices[size - 1] - indices[0] === size - 1 ? indices[0] : undefined,
    onePerRow: true,
    onePerColumn: ordered || ascending(indices.slice().sort()),
    entries: once(() => collectCsr(size, size, (i, put) => put(indices[i], 1))),
  };
}

function differenceEntries(rows: number, ends: (i: number) => [from: number, to: number] | false): () => Csr {
  return once(() =>
    collectCsr(rows, 2 * rows, (i, put) => {
      const pair = ends(i);
      if (!pair) return;
      put(pair[0], -1);
      put(pair[1], 1);
    }),
  );
}

/** The `size` − 1 differences uᵢ₊₁ − uᵢ. */
export function differences1dMap(size: number): BoundMap {
  const rows = size - 1;
  const entries = differenceEntries(rows, (i) => [i, i + 1]);
  return { kernel: 'differences1dMap', size: rows, cols: size, args: [], cost: 2 * rows, entries };
}

/** All vertical forward differences of a row-major image, then all horizontal ones; zero past the edge. */
export function differences2dMap(height: number, width: number): BoundMap {
  const cols = height * width;
  const entries = differenceEntries(2 * cols, (i) =>
    i < cols ? i + width < cols && [i, i + width] : (i + 1) % width > 0 && [i - cols, i - cols + 1],
  );
  return {
    kernel: 'differences2dMap',
    size: 2 * cols,
    cols,
    args: [width],
    cost: 4 * cols,
    entries,
    imageDifferences: { height, width, channels: 1, first: 0 },
  };
}

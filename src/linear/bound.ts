/** A linear map that has been checked and whose shape is known. */
import type { KernelCall } from '../input/kernel.js';
import type { Table } from './table.js';

/** Compressed rows, with columns ascending and unrepeated within each row. */
export interface Csr {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** `size` rows by `cols` columns. */
export interface BoundMap extends KernelCall {
  readonly cols: number;
  /** Multiply-adds in one product; for a map with `entries`, a bound on their number. */
  readonly cost: number;
  /** Set when the map is this multiple of the identity. */
  readonly scalar?: number;
  /** The nonzero entries, where the map has them to give. Computed on first use. */
  readonly entries?: () => Csr;
  /** Set for a map stored densely: writes entry (i, j) to `target[i * stride + j]`. */
  readonly writeDense?: (target: Float64Array, stride: number) => void;
  /** The entries of the transpose, where the map has them more cheaply than by transposing `entries`. */
  readonly columns?: () => Csr;
  /** The user's numbers behind a dense map. */
  readonly table?: Table;
  /** Set when the map is the transpose of this one. */
  readonly transposeOf?: BoundMap;
  /** Set when each row, or each column, is known to have at most one entry. */
  readonly onePerRow?: boolean;
  readonly onePerColumn?: boolean;
}

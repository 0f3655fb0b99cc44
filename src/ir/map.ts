/** A linear map that has been checked and whose shape is known. */
import type { KernelCall } from './kernel.js';

/** Compressed rows, with columns ascending and unrepeated within each row. */
export interface Csr {
  readonly starts: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Entry (i, j) is `line(i)[start(i) + j * step]`, or `line(i)[start(i) + picks[j] * step]` if there are `picks`. */
export interface Table {
  readonly rows: number;
  readonly cols: number;
  readonly step: number;
  readonly picks?: Int32Array;
  /** All the entries, row after row, where they have been checked and copied. */
  readonly checked?: Float64Array;
  line(i: number): ArrayLike<unknown>;
  start(i: number): number;
  /** The field that holds `line(i)`. */
  field(i: number): string;
}

/** Row-major images of one shape, which lie one after another from the coordinate `first` on. */
export interface Images {
  readonly height: number;
  readonly width: number;
  readonly channels: number;
  readonly first: number;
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
  /** The entries as the user compressed them, which takes no transposing. */
  readonly lines?: { readonly csr: () => Csr; readonly byColumns: boolean };
  /** The user's numbers behind a dense map. */
  readonly table?: Table;
  /** Set when the map is the transpose of this one. */
  readonly transposeOf?: BoundMap;
  /** Set when the map is its own transpose. */
  readonly symmetric?: boolean;
  /** Set when the map is square, and its transpose is its inverse. */
  readonly orthogonal?: boolean;
  /** Set when the map is the forward differences of each of these images in turn, down and then across. */
  readonly imageDifferences?: Images;
  /** Set when the map picks consecutive coordinates, from this one on. */
  readonly picksFrom?: number;
  /** Set when each row, or each column, is known to have at most one entry. */
  readonly onePerRow?: boolean;
  readonly onePerColumn?: boolean;
}

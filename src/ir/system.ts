/** What the planner hands to a factorisation, and what it gets back. The matrix is K in assembly/factor/factor.ts. */
import type { BoundMap } from './map.js';

/** A map with `entries`, whose top left entry lies at (`row`, `col`). Overlapping pieces add up. */
export interface Piece {
  readonly row: number;
  readonly col: number;
  readonly map: BoundMap;
}

export interface System {
  /** H is n × n and L is m × n; m may be 0. */
  readonly n: number;
  readonly m: number;
  /** Pieces of H, each square and on the diagonal, with both triangles. */
  readonly hessian: readonly Piece[];
  readonly symmetric: boolean;
  readonly coupling: readonly Piece[];
  /**
   * Further entries of K, by their indices in K and in either triangle, whose values change between factorisations.
   * They call for the sparse backend.
   */
  readonly varying?: { readonly rows: Int32Array; readonly cols: Int32Array };
  /** For each row of K, the degree up to which a sparse factor eliminates it before the others, as its pivot is sound. */
  readonly early?: Int32Array;
}

/** Costs are in rough nanoseconds, from operation counts alone. */
export interface Costs {
  readonly factorise: number;
  readonly solve: number;
  readonly bytes: number;
  /** The multiply-adds of a sparse factorisation. */
  readonly flops?: number;
}

export interface Factor {
  /** The address of the kernel's record. */
  readonly at: number;
  readonly kind: 'sparse' | 'dense';
  readonly costs: Costs;
  /** The address of the values of the system's `varying` entries, which each factorisation reads. Not after `reload`. */
  readonly varying?: number;
  /** Takes new values, keeping the symbolic work. False, with nothing changed, when they do not fit the pattern. */
  reload(system: System): boolean;
}

/** Threads cut an update within a factorisation into this many shares, each with its own scratch space. */
export const UPDATE_SHARES = 16;

/** Rough nanoseconds that a test of convexity may take: a dense matrix of a few thousand rows. */
export const MOST_CONVEXITY_WORK = 1e9;

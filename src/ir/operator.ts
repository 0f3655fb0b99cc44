/** An operator that has been checked and whose size is known: a kernel, or a compound that lowering takes apart. */
import type { KernelCall } from './kernel.js';
import type { BoundMap } from './map.js';
import type { Derivatives, Structure } from './structure.js';

export interface Primitive extends KernelCall {
  readonly form?: undefined;
  /**
   * Set when the kernel has a resolvent, and says which steps it takes: one for `'each'` coordinate, one for each
   * `'group'`, or `'one'` for all.
   */
  readonly steps?: 'each' | 'group' | 'one';
  /** The kernel can be applied forward: it is single-valued everywhere. */
  readonly forward?: boolean;
  /** Set when the operator is the subdifferential of a function whose value the kernel computes. */
  readonly value?: 'finite' | 'indicator' | 'extended';
  /** The operator is the gradient of a convex function of the user's, which may have no value. */
  readonly gradient?: boolean;
  /** The operator acts on each coordinate apart. */
  readonly separable?: boolean;
  /** The resolvent is too costly or too inexact to prefer to a forward step. */
  readonly preferForward?: boolean;
  /** The kernel, or one nested in it, calls a user's function. */
  readonly external?: boolean;
  /** Constants of a forward operator, computed on demand; a missing one is unknown. */
  readonly constants?: () => { readonly cocoercivity?: number; readonly lipschitz?: number };
  /** Set when the operator is u ↦ matrix·u + offset. A constant operator has no matrix. */
  readonly affine?: { readonly matrix?: BoundMap; readonly offset?: Float64Array; readonly symmetric: boolean };
  /** Set when the function is ½·Σ curvature·u², with no other term. */
  readonly curvature?: number | Float64Array;
  /** Set when the set is lower ≤ u ≤ upper. */
  readonly bounds?: { readonly lower: number | Float64Array; readonly upper: number | Float64Array };
  /**
   * Set when the function sums the Euclidean norms of groups, weighted by slot 0. A group is the coordinates at one place
   * in each of several `planes` of equal length: the L1 norm has one plane, and groups that are listed have none.
   */
  readonly norm?: { readonly planes: number };
  /** How the function is made up, where that is known. */
  readonly structure?: () => Structure<Primitive> | undefined;
  /** Set when that structure is known to have curved cones, which it would take long to find out by building it. */
  readonly curved?: boolean;
  /** Set when the kernel gives first and second derivatives. */
  readonly derivatives?: Derivatives;
  /** The conjugate, where it has a kernel of its own. */
  readonly conjugate?: () => Primitive;
  /** u ↦ op(u − shift), where a kernel does that in the same pass. */
  readonly shifted?: (shift: number | Float64Array) => Primitive;
  /** factor·op, where the kernel's own weights can take the factor. */
  readonly scaled?: (factor: number) => Primitive;
  /** The set on which the function is at most a level ≥ 0, where that has a kernel of its own. */
  readonly sublevel?: (level: number) => Primitive | undefined;
  /** A quadratic function as a sum of squares and a linear term, where it can be factorised. */
  readonly factored?: () => Bound | undefined;
  /** A classification loss that was given no labels. */
  readonly wantsLabels?: boolean;
  /** For a kernel with no resolvent: the same operator with one, at the price of a dense factorisation. */
  readonly direct?: () => Primitive;
}

interface CompoundBase {
  readonly size: number;
  /** The same operator as one kernel, where there is one. Automatic plans prefer the compound, which suits a metric. */
  readonly direct?: () => Primitive;
}

/** u ↦ inner(map·u − minus), as a function; mapᵀ·inner(map·u − minus), as an operator. */
export interface Composed extends CompoundBase {
  readonly form: 'composed';
  readonly inner: Bound;
  readonly map: BoundMap;
  readonly minus?: Float64Array;
}

/** u ↦ min { inner(p) : map·p = u }, the conjugate of a composition. */
export interface Image extends CompoundBase {
  readonly form: 'image';
  readonly inner: Bound;
  readonly map: BoundMap;
}

/** The sum of the parts, or their parallel sum (of functions: their infimal convolution). */
export interface Combined extends CompoundBase {
  readonly form: 'sum' | 'parallel';
  readonly parts: readonly Bound[];
}

export type Bound = Primitive | Composed | Image | Combined;

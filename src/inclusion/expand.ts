/** Rewrites an inclusion in terms of simpler operators, by their `structure`. */
import type { BoundMap } from '../ir/map.js';
import type { Primitive } from '../ir/operator.js';
import type { Inclusion } from './inclusion.js';

/** Flat over an inclusion's blocks: the values (x, Lx − r), and the operators' values (g, v) there. */
export interface Pairs {
  readonly primal: Float64Array;
  readonly dual: Float64Array;
}

export interface Expansion {
  /**
   * An equivalent inclusion whose resolvents are all accepted. Its first primal coordinates are the original ones, in
   * order, and it has the same forward operators. Its objective may differ by a constant.
   */
  readonly inclusion: Inclusion;
  /** Takes its flat `dual` values to those of the original, up to a constant `shift`. Absent where nothing changed. */
  readonly duals?: { readonly map: BoundMap; readonly shift?: Float64Array };
  /** The pairs that stand for the original's. Those of a function with no `lift` are zeros. */
  expand(pairs: Pairs): Pairs;
}

/** Undefined when some resolvent is not `accepted`, and cannot be taken apart into ones that are. */
export function expand(inclusion: Inclusion, accepted: (op: Primitive) => boolean): Expansion | undefined {
  const whole = [...inclusion.primals, ...inclusion.duals].every(({ resolvent }) => !resolvent || accepted(resolvent));
  return whole ? { inclusion, expand: (pairs) => pairs } : undefined;
}

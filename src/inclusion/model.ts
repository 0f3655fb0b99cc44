/** A checked problem in the shape of the paper's Problem 1: what every front end produces. */
import type { BoundMap } from '../ir/map.js';
import type { Bound } from '../ir/operator.js';

export type Slot = 'monotone' | 'cocoercive' | 'lipschitz';

/** An operator in a sum. Without a slot, lowering chooses one. */
export interface Summand {
  readonly op: Bound;
  readonly field: string;
  readonly slot?: Slot;
}

export interface Variable {
  readonly name: string;
  readonly size: number;
  /** A + C + Q */
  readonly summands: Summand[];
  /** s */
  readonly rhs?: Float64Array;
}

export interface Coupling {
  readonly name: string;
  readonly size: number;
  /** The L_ki, each with the index of its variable. */
  readonly links: readonly { readonly variable: number; readonly map: BoundMap }[];
  /** r */
  readonly minus?: Float64Array;
  /** Bm + Bc + Bl */
  readonly summands: readonly Summand[];
  /** Dm + Dc + Dl */
  readonly parallel?: readonly Summand[];
  /** Nobody asked for its multiplier, so lowering may merge its maps with the operator's own. */
  readonly anonymous?: boolean;
}

export interface Model {
  readonly variables: readonly Variable[];
  readonly couplings: readonly Coupling[];
  /** R */
  readonly interaction?: Summand;
  /** The model to take instead when there will be no presolve. Its front end then answers for that one. */
  readonly withoutPresolve?: () => Model;
}

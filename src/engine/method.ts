/** What the engine asks of a method, beside the requests of assembly/state/method.ts. */
import type { KernelName } from '../../build/bindings.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Factor } from '../ir/system.js';
import type { Arena } from '../wasm/arena.js';

/** The methods that `result.plan.method` can name. Later releases may add to them. */
export type MethodName = 'saddle' | 'primal-dual' | 'douglas-rachford' | 'graph-forward';

export type Sizes = Pick<Inclusion, 'n' | 'm'>;

/** A method's record in Wasm memory, and what only the method can read from it. */
export interface Workspace {
  /** The address of the record, which extends `Engine` in assembly/state/engine.ts. */
  readonly at: number;
  /** The number of factorisations so far. */
  factorisations?(): number;
  /** The address of its latest a, or of the one that its first iteration will give if it is `fresh`. */
  preview?(fresh: boolean): number;
}

export interface Method {
  readonly name: MethodName;
  /** Its function, from assembly/methods/index.ts. */
  readonly kernel: KernelName;
  /** A step leaves the state where it was, for the driver to accept or undo. */
  readonly deferred: boolean;
  /** It solves with a factor that holds the affine operators, so each of its weights can adapt on its own. */
  readonly factorised: boolean;
  /** The number of entries of its state that the metric weighs, and of all. */
  stateSize(sizes: Sizes): [number, number];
  /** Allocates its record, and fills in the fields that are its own. */
  allocate(arena: Arena, inclusion: Inclusion, plan: Plan): Workspace;
}

/** The part of a plan that decides how much memory an engine takes. */
export interface Shape {
  readonly method: Method;
  /** Columns of Anderson acceleration, which the factorised methods cannot do without. */
  readonly memory: number;
}

/** How an inclusion is to be solved. */
export interface Plan extends Shape {
  /** Run the saddle method exactly as in the paper, with no scaling or acceleration. */
  readonly plain: boolean;
  /** Algorithm 2, which projects the start, in place of Algorithm 1. */
  readonly anchored?: boolean;
  /** The least number of iterations between restarts. */
  readonly period: number;
  /** Sweeps of equilibration. */
  readonly sweeps: number;
  /** The row weights from which equilibration starts, if not 1. */
  readonly rowWeights?: Float64Array;
  readonly factor?: Factor;
  /** Rough nanoseconds for an iteration, from operation counts. */
  readonly cost: number;
}

/** What the engine asks of a method, beside the requests of assembly/state/method.ts. */
import type { KernelName } from '../../build/bindings.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Factor, System } from '../ir/system.js';
import type { Arena } from '../wasm/arena.js';
import type { Locate } from './library.js';

/** The methods that `result.plan.method` can name. Later releases may add to them. */
export type MethodName =
  | 'saddle'
  | 'primal-dual'
  | 'douglas-rachford'
  | 'graph-forward'
  | 'interior-point'
  | 'newton'
  | 'coordinate-descent'
  | 'active-set'
  | 'proximal'
  | 'chambolle-pock';

export type Sizes = Pick<Inclusion, 'n' | 'm'>;

/** What an update changed, which decides how much of the set-up can stay. */
export interface Change {
  readonly operators: boolean;
  readonly matrices: boolean;
}

/** Flat: the normals (g, y) that prove infeasibility; or a direction of descent, with a feasible `point`. */
export interface Finding {
  readonly proof: Float64Array;
  readonly point?: Float64Array;
}

/** A method's record in Wasm memory, and what only the method can read from it. */
export interface Workspace {
  /** The address of the record, which extends `Engine` in assembly/state/engine.ts. */
  readonly at: number;
  /** Called whenever the problem is installed, to write records that refer to its kernels. */
  install?(arena: Arena, inclusion: Inclusion, locate: Locate): void;
  /** The number of factorisations so far. */
  factorisations?(): number;
  /** The address of its latest a, or of the one that its first iteration will give if it is `fresh`. */
  preview?(fresh: boolean): number;
  /** For a Newton-type method: takes new data of the same structure. Without it, or if false, the planner starts afresh. */
  revise?(inclusion: Inclusion, change: Change): boolean;
  /** After a stall: true if the problem is to blame, so that any other method could only end in a false success. */
  hopeless?(): boolean;
  /** After a stall: what the method takes for a certificate, as yet unchecked. */
  suspicion?(): Finding | undefined;
}

export interface Method {
  readonly name: MethodName;
  /** Its function, from assembly/methods/index.ts. */
  readonly kernel: KernelName;
  /** A step leaves the state where it was, for the driver to accept or undo. */
  readonly deferred: boolean;
  /** It solves with a factor that holds the affine operators, so each of its weights can adapt on its own. */
  readonly factorised: boolean;
  /** A Newton-type method: it takes few and costly steps, reports its `readiness`, and has no use for the metric. */
  readonly newtonType?: boolean;
  /** A costlier plan of the same method may come to pay, so the planner asks again at each checkpoint. */
  readonly improvable?: boolean;
  /** It finds a starting point of its own. */
  readonly ignoresStart?: boolean;
  /** It works in its own record and the candidate alone, so the vectors that splitting needs are not allocated. */
  readonly lean?: boolean;
  /** It takes no steps, and gives way to another method as soon as one is needed. */
  readonly idle?: boolean;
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

export interface RunSoFar {
  readonly plan: Plan;
  /** Its iterations, and their rough nanoseconds. */
  readonly iterations: number;
  readonly spent: number;
  readonly failed: boolean;
  /** The factor by which its errors have grown since the last checkpoint, in the geometric mean; 1 if unknown. */
  readonly growth: number;
}

/** What the planner knows when it asks whether a Newton-type method should take a problem. */
export interface Situation {
  readonly inclusion: Inclusion;
  /** The matrix of its maps and affine operators, unless some map has no entries. */
  readonly system?: System;
  /** Rough nanoseconds for a splitting iteration on products alone. */
  readonly iterationCost: number;
  /** The run starts from an earlier answer. */
  readonly warm: boolean;
  /** Set when another plan is under way. */
  readonly run?: RunSoFar;
}

/**
 * Returns a plan if its method should start the run, or take it over. The planner asks before the first iteration, at
 * checkpoints and after a failure, so declining must be cheap. `arena` is released if there is no plan.
 */
export type Proposal = (arena: Arena, situation: Situation) => Plan | undefined;

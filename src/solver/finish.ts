/** What a session asks of the exact finish, which takes a run's approximate point to an answer that is right to rounding. */
import type { Engine, GraphPoint } from '../engine/engine.js';
import type { Change, Finding } from '../engine/method.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Arena } from '../wasm/arena.js';
import type { Status } from './result.js';

/** The run so far. */
export interface Run {
  readonly engine: Engine;
  /** Since the last restart or update, and their rough nanoseconds. */
  readonly iterations: number;
  readonly spent: number;
  /** Its latest point, or before the first iteration its start. */
  position(): GraphPoint;
}

/** An answer, which must still pass the termination test, or a checked proof that there is none. */
export type Finished = { readonly answer: Required<GraphPoint> } | { readonly finding: Finding };

export interface Finish {
  /** The iteration at which it next wants an attempt, which may be 0. Each attempt must move it on. */
  readonly dueAt: number;
  /** It expects its attempt at iteration 0 to succeed, so no method is set up unless that fails. */
  readonly leads?: boolean;
  /** Works from the run's point in short slices: at `dueAt`, and once more when the method has `ended`. */
  attempt(run: Run, ended?: Status): Generator<undefined, Finished | undefined, void>;
  /** A new run begins: on new data if there is an `inclusion`, and of a new structure if there is then no `change`. */
  restart(inclusion?: Inclusion, change?: Change): void;
}

export type OpenFinish = (arena: Arena, inclusion: Inclusion) => Finish;

/** What a session asks of infeasibility detection, which is built on sessions and so is handed to it. */
import type { Engine } from '../engine/engine.js';
import type { Finding } from '../engine/method.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Arena } from '../wasm/arena.js';

/** Looks for a certificate that an inclusion has no solution, beside a run. */
export interface Detector {
  readonly finding?: Finding;
  /** Whether it has iterations left to take. */
  readonly busy: boolean;
  /** Looks at a run after `iterations`, or for the `last` time, and decides how many iterations to take. */
  inspect(engine: Engine, iterations: number, last: boolean): void;
  /** Checks what a method takes for a certificate, and makes it the `finding` if it holds. */
  verify(suspicion: Finding): void;
  /** Takes one slice of them. */
  step(): void;
  /** Frees its memory. */
  close(): void;
}

export type Detect = (arena: Arena, inclusion: Inclusion) => Detector;

// Rounds of partial iterations. A round ends once every block has been activated. The primal weight is estimated from
// the movement between restarts, and over less than a round that movement shows only which blocks ran last. So the
// iterations that count toward a restart advance only as rounds end.
import { int, setInt } from '../base/simd';
import { finish } from '../methods/saddle/activate';
import { project } from '../methods/saddle/project';
import { Saddle } from '../methods/saddle/record';
import { Outcome } from '../state/engine';
import { EARLY_ROUNDS, LONG_ROUND, ROUND_ITERATIONS } from '../state/tuning';
import { conclude } from './loop';

@unmanaged
export class Rounds {
  round: i32;
  /** For each block, the first round in which it has not been taken in. */
  awaited: usize;
  /** Blocks taken in during this round. */
  heard: i32;
  /** Iterations in this round. */
  length: i32;
  /** Iterations that may still count toward a restart. */
  credit: f64;
}

/** `lag` is that of a simulated delay, under which a block may go on reading states from before the round. */
export function takeIn(engine: Saddle, rounds: Rounds, index: i32, lag: i32): void {
  finish(engine, index);
  if (lag > rounds.length) return;
  if (int(rounds.awaited, index) == rounds.round) rounds.heard++;
  setInt(rounds.awaited, index, rounds.round + 1);
}

/** Moves the state and ends an iteration whose blocks went through `takeIn`. */
export function concludePartial(engine: Saddle, rounds: Rounds): Outcome {
  if (rounds.heard == engine.problem.blockCount) {
    rounds.round++;
    rounds.credit = min(rounds.credit, 1) + ROUND_ITERATIONS * min(1, EARLY_ROUNDS / rounds.round);
    // A round of one iteration is the ordinary case.
    if (!rounds.length) rounds.credit = 1;
    rounds.heard = rounds.length = 0;
  } else if (++rounds.length > LONG_ROUND) engine.gainAt++;
  if (rounds.credit >= 1) rounds.credit -= 1;
  else engine.metric.restartedAt++;
  project(engine);
  return conclude(engine);
}

// Restarts are timed in iterations, which tell little while some blocks have not been heard from. Moves over a short
// span then show the swing between fresh and stale blocks, and a balance struck on them runs away. So the count
// advances only as rounds end, in each of which every block is taken in, and the spans grow with the run.
import { finish } from '../iteration/activate';
import { Engine } from '../iteration/engine';
import { Outcome } from '../iteration/review';
import { conclude } from '../iteration/run';
import { int, setInt } from '../simd';

/** A round counts as this many iterations at first, and after EARLY rounds as ever fewer. */
const TICKS = 8.0;
const EARLY = 16.0;
/** The test for stalling counts at most this many iterations of a round. */
const LONG_ROUND = 64;

@unmanaged
export class Clock {
  round: i32;
  /** For each block, the first round in which it has not been taken in. */
  awaited: usize;
  /** Blocks taken in during this round. */
  heard: i32;
  /** Iterations in this round. */
  length: i32;
  /** Iterations that may still count toward a restart. */
  ticks: f64;
}

/** `lag` is that of a simulated delay, under which a block may go on reading states from before the round. */
export function takeIn(engine: Engine, clock: Clock, index: i32, lag: i32): void {
  finish(engine, index);
  if (lag > clock.length) return;
  if (int(clock.awaited, index) == clock.round) clock.heard++;
  setInt(clock.awaited, index, clock.round + 1);
}

/** `conclude`, for an iteration whose blocks went through `takeIn`. */
export function concludePartial(engine: Engine, clock: Clock): Outcome {
  if (clock.heard == engine.problem.blockCount) {
    clock.round++;
    clock.ticks = min(clock.ticks, 1) + TICKS * min(1, EARLY / clock.round);
    // A round of one iteration is the ordinary case.
    if (!clock.length) clock.ticks = 1;
    clock.heard = clock.length = 0;
  } else if (++clock.length > LONG_ROUND) engine.verdict.bestAt++;
  if (clock.ticks >= 1) clock.ticks -= 1;
  else engine.metric.restartedAt++;
  return conclude(engine);
}

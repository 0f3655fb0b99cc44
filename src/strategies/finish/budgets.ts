/** The work that the finish may take, in rough nanoseconds. `pass` is that of a pass over the matrix and the vectors. */
import type { Inclusion } from '../../inclusion/inclusion.js';
import type { Run } from '../../solver/finish.js';
import type { Status } from '../../solver/result.js';
import {
  COLD_PATIENCE,
  EARLY_GROWTH,
  EARLY_SHARE,
  FAILED_WORK,
  FAR_ERROR,
  FAR_SHARE,
  FORECAST_SHARE,
  HEAD_START_PASSES,
  LEAST_EARLY_GROWTH,
  LEAST_RUN,
  LEAST_SIMPLEX_PASSES,
  LONG_RUN,
  MOST_COLD_WORK,
  MOST_HEAD_START,
  RACE_SHARE,
  SAMPLE_SHARE,
  SOLVED_WORK,
  WARM_PASSES,
  WARM_SHARE,
} from './tuning.js';

/** The work of the path from a cold start, on which about every other coordinate changes its segment. */
export const coldWork = ({ n, m }: Inclusion, pass: number): number => (pass * (n + m)) / 2;

interface Prospect {
  readonly pass: number;
  /** The `coldWork`. */
  readonly whole: number;
  /** The run has not begun, and has no multipliers to start from. */
  readonly cold: boolean;
  /** There is a basis in hand, and nothing better than the path to go on from it. */
  readonly patient: boolean;
  /** That of the run's point. */
  readonly error: number;
}

/** For one attempt along the path. */
export function pathBudget(
  { engine, iterations, spent }: Run,
  ended: Status | undefined,
  { pass, whole, cold, patient, error }: Prospect,
): number {
  if (ended === 'solved') return Math.min(spent, Math.sqrt(spent * LONG_RUN)) + SOLVED_WORK;
  if (ended) return spent + FAILED_WORK;
  if (whole <= MOST_COLD_WORK) return spent + COLD_PATIENCE * MOST_COLD_WORK;
  if (!iterations) return cold ? 0 : WARM_PASSES * pass + MOST_COLD_WORK + (patient ? WARM_SHARE * whole : 0);
  // Splitting without a factor has a long way to go even from near.
  if (spent > whole) return spent;
  if (!engine.plan.factor) return error > FAR_ERROR && spent < FAR_SHARE * whole ? 0 : spent;
  return EARLY_SHARE * spent;
}

/** Where a path stands at the start of a round. */
export interface Round {
  readonly spent: number;
  readonly pivots: number;
  readonly violated: number;
}

/**
 * The work that a path still needs if that is past its `budget`, and otherwise 0. Each violation is expected to take what
 * a pivot has since the `first` round, or less if they have gone faster than that.
 */
export function workBeyond(budget: number, first: Round, { spent, pivots, violated }: Round): number {
  const used = spent - first.spent;
  if (used <= SAMPLE_SHARE * (budget - first.spent)) return 0;
  const needed = (violated * used) / Math.max(pivots - first.pivots, first.violated - violated, 1);
  return spent + needed > budget ? needed : 0;
}

/** By which the run must grow before the next trial, after one that gave up with this `share` of its budget spent. */
export const growthAfter = (share: number): number =>
  Math.min(EARLY_GROWTH, Math.max(LEAST_EARLY_GROWTH, 1 + 2 * share));

export interface Allowance {
  /** The most that the simplex method may have spent in all, and the most while its forecast falls. */
  readonly total: number;
  readonly overtime: number;
  /** The most that it may forecast. */
  readonly forecast: number;
}

/** The simplex method and the run race each other. Undefined while it would get too little to be worth setting up. */
export function simplexAllowance(pass: number, headStart: boolean, run?: Run, ended?: Status): Allowance | undefined {
  const first = headStart ? HEAD_START_PASSES * pass + COLD_PATIENCE * MOST_COLD_WORK : 0;
  // Once the run has an answer, the race is over.
  const rival =
    run?.iterations && ended !== 'solved' ? RACE_SHARE * Math.max(run.spent, LEAST_RUN * run.engine.plan.cost) : 0;
  const more = ended && ended !== 'solved' ? FAILED_WORK : 0;
  const total = Math.max(Math.min(first, MOST_HEAD_START), rival) + more;
  if (total < LEAST_SIMPLEX_PASSES * pass) return undefined;
  const most = Math.max(first, rival);
  return { total, overtime: most + more, forecast: FORECAST_SHARE * most + more };
}

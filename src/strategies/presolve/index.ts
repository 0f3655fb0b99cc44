/** Presolve: a runner that works on a simpler, equivalent inclusion, and answers in the terms of the one it was given. */
import type { Finding } from '../../engine/method.js';
import { blocksOf, type Inclusion } from '../../inclusion/inclusion.js';
import { withAllowance } from '../../input/allowance.js';
import { withinMemory } from '../../input/error.js';
import type { Ending, Status } from '../../solver/result.js';
import type { Runner } from '../../solver/session.js';
import { type Origin, usableOrigin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Watch } from '../../solver/watch.js';
import { dropFixedCosts } from './constants.js';
import { ROUNDING } from './eliminate.js';
import { withoutNoisyEntries } from './noise.js';
import { moveToData, moveToPoint } from './offsets.js';
import { absorbOrthogonal } from './orthogonal.js';
import { centrePayoffs } from './payoffs.js';
import { holdProhibitive } from './prohibitive.js';
import { Reductions } from './reduction.js';
import { reduceRows } from './rows.js';
import { sidesOf } from './table.js';
import { CLOSE, CLOSE_AFTER_A_MOVE, MOST_MOVES } from './tuning.js';

/** Whether the contradiction that a proof of infeasibility draws from the bounds is within their rounding. */
function isMarginal(inclusion: Inclusion, { proof }: Finding): boolean {
  const { lower, upper } = sidesOf(inclusion);
  let margin = 0;
  for (const { constant, offset, size, part } of blocksOf(inclusion)) {
    for (let k = offset; k < offset + size; k++) {
      const bound = (proof[k] > 0 ? upper : lower)[k];
      const term = proof[k] * (isFinite(bound) ? bound : constant && part === 'v' ? constant[k - offset] : 0);
      margin += term + ROUNDING * Math.abs(term);
    }
  }
  return margin >= 0;
}

/** Newton's method takes the residuals of a smooth fit to dense data in double-double, so an offset does it no harm. */
const isDenseFit = ({ primals, duals }: Inclusion): boolean =>
  primals.every(({ resolvent }) => !resolvent || resolvent.forward) &&
  duals.length > 0 &&
  duals.every(({ resolvent, links }) => resolvent?.forward && links.every(({ map }) => map.table));

function reduce(inclusion: Inclusion, thorough: boolean, earlier?: Reductions): Reductions {
  const fewerRows = reduceRows(inclusion, thorough, earlier?.steps[0]) ?? absorbOrthogonal(inclusion);
  let reductions = new Reductions(inclusion).and(fewerRows);
  if (thorough) reductions = reductions.and(holdProhibitive(reductions.inclusion));
  for (const step of [dropFixedCosts, centrePayoffs]) reductions = reductions.and(step(reductions.inclusion));
  return reductions;
}

export class Presolved implements Runner {
  private reductions: Reductions;
  private readonly inner: Runner;
  /** Whether the data were found at an offset. Only then are new data looked at for one. */
  private readonly offset: boolean;
  /** Iterations on reduced inclusions that were then replaced. */
  private earlier = 0;
  /** Moves of the origin to a run's point. */
  private moves = 0;
  /** The inner runner's, if it has been asked for since that last ran. */
  private ended?: Ending;

  /** `limit` is the solve's limit on memory, in bytes. */
  constructor(
    private readonly limit: number,
    inclusion: Inclusion,
    private origin: Origin,
    open: (inclusion: Inclusion, origin: Origin) => Runner,
  ) {
    const reductions = this.optional(() => reduce(inclusion, true)) ?? new Reductions(inclusion);
    this.reductions = isDenseFit(inclusion)
      ? reductions
      : reductions.and(this.optional(() => moveToData(reductions.inclusion)));
    this.offset = this.reductions !== reductions;
    this.inner = open(this.reductions.inclusion, this.reductions.enter(origin));
  }

  get iterations(): number {
    return this.earlier + this.inner.iterations;
  }

  restart(origin: Origin): void {
    this.inner.restart(this.reductions.enter((this.origin = origin)));
    this.earlier = 0;
    this.ended = undefined;
  }

  /** Only singleton rows go, since rows that came and went with the data would cost a new factorisation each time. */
  update(inclusion: Inclusion): void {
    const before = this.reductions;
    const reductions = this.optional(() => reduce(inclusion, false, before)) ?? new Reductions(inclusion);
    const after = this.offset ? reductions.and(this.optional(() => moveToData(reductions.inclusion))) : reductions;
    if (before.hasCoordinatesOf(after)) this.adopt(after);
    else {
      const { resume, finding } = this.ending('aborted', 0);
      const { point, partner } = finding ? this.origin : resume;
      this.adopt(after, after.enter(usableOrigin(inclusion, { point, partner })));
    }
    this.earlier = this.moves = 0;
  }

  *run(watch: Watch, tolerance: number): Task<Status> {
    for (;;) {
      this.ended = undefined;
      const status = yield* this.inner.run(watch, tolerance);
      if (!tolerance || !this.reconsider((this.ended = this.inner.ending(status, 0)))) return status;
    }
  }

  ending(status: Status, iterations: number): Ending {
    return this.reductions.leave({ ...(this.ended ?? this.inner.ending(status, 0)), iterations });
  }

  /** Undefined if the work does not fit in memory. */
  private optional<T>(work: () => T): T | undefined {
    return withinMemory(() => withAllowance(this.limit, work));
  }

  /** True if the run is to go on, with other reductions. */
  private reconsider(ending: Ending): boolean {
    const { status, answer, measures } = ending;
    const { reductions, iterations } = this;
    const { original, inclusion } = reductions;
    let next: Reductions | undefined;
    let from: Origin | undefined;
    const confirmed = reductions.confirm(ending);
    // Data that agree only to their rounding can contradict each other once their common part has been taken out.
    const finding = status === 'infeasible' && inclusion.rounded && reductions.leave(ending).finding;
    const cleaned = status === 'infeasible' ? withoutNoisyEntries(original) : undefined;
    if (!confirmed || cleaned || (finding && isMarginal(original, finding))) {
      if (confirmed && !cleaned) this.moves = MOST_MOVES;
      next = reduce(cleaned ?? original, false);
      from = next.enter({ point: reductions.leave(ending).answer.point.slice().fill(0, original.n) });
    } else if ((status === 'solved' ? !measures.exact : status === 'stalled') && this.moves < MOST_MOVES) {
      const move = moveToPoint(inclusion, answer, this.offset || this.moves ? CLOSE_AFTER_A_MOVE : CLOSE);
      if (move) this.moves++;
      next = reductions.and(move);
      from = move?.enter(answer);
    }
    if (!next || !from) return false;
    // The planner is to choose as it would for a new problem, and not as for a small change to a solved one.
    this.inner.restart({ point: new Float64Array(answer.point.length) });
    this.adopt(next, from);
    this.earlier = iterations;
    return true;
  }

  /** Without `from`, the inner runner goes on from where it stands. */
  private adopt(reductions: Reductions, from?: Origin): void {
    this.ended = undefined;
    this.inner.update(reductions.inclusion);
    this.reductions = reductions;
    if (from) this.inner.restart(from);
  }
}

/** Chooses the step of each round in which all shards have answered, and what to ask of them in the next. */
import { dot } from '../../ir/vectors.js';
import { MOST_REFRESHES, NEWTON_FALL, NEWTON_PATIENCE, REFRESH_PERIOD, REFRESH_SHARE } from '../tuning.js';
import { Anderson } from './anderson.js';
import { Newton } from './newton.js';
import type { Site } from './site.js';
import { splittingStep, type State, unflatten } from './steps.js';

/**
 * Newton's method comes first, where all shards are smooth and their curvatures whole, for as long as the residual
 * falls. Then splitting goes on, which converges for any convex shards.
 */
export class Pace {
  /** Whether the next questions ask for curvatures, and whether they ask for gradients in place of resolvents. */
  refresh = true;
  evaluate = true;
  /** A typical shard's share of the last residual. */
  residual = 0;
  private newton? = new Newton();
  private readonly anderson = new Anderson();
  private rounds = 0;
  private least = Infinity;
  /** The round of the last gain, or of the last curvatures once splitting has begun. */
  private mark = 0;
  private refreshes = 0;

  /** After a new metric. */
  renew(): void {
    this.anderson.reset();
  }

  /** After a step of another kind. */
  forget(): void {
    this.anderson.reset();
    this.newton?.forget();
  }

  next(sites: readonly Site[], points: readonly Float64Array[]): State[] {
    const rounds = ++this.rounds;
    const step = splittingStep(sites, points);
    this.residual = Math.sqrt(Math.max(dot(step.residual, step.weighted), 0) / sites.length);
    const suits = sites.every(({ answer, metric }) => answer.kind !== 'nonsmooth' && metric.whole);
    if (this.newton && suits && rounds - this.mark <= NEWTON_PATIENCE) {
      this.evaluate = sites.every(({ answer }) => answer.kind === 'explicit');
      const shorter = this.newton.retreat(sites);
      if (shorter) return shorter;
      if (this.residual < NEWTON_FALL * this.least) [this.least, this.mark] = [this.residual, rounds];
      return this.newton.advance(sites, points, this.evaluate);
    }
    this.newton = undefined;
    this.evaluate = false;
    if (this.refresh) [this.mark, this.refreshes] = [rounds, this.refreshes + 1];
    const period = Math.max(REFRESH_PERIOD, REFRESH_SHARE * rounds);
    this.refresh = rounds + 1 - this.mark >= period && this.refreshes < MOST_REFRESHES;
    // A new metric would hide whether an extrapolation was a setback.
    return unflatten(this.anderson.next(step, !this.refresh), sites);
  }
}

/** Presolve: a runner that works on a simpler, equivalent inclusion, and answers in the terms of the one it was given. */
import type { GraphPoint } from '../../engine/engine.js';
import type { Finding } from '../../engine/method.js';
import { blocksOf, type Inclusion } from '../../inclusion/inclusion.js';
import type { Ending, Status } from '../../solver/result.js';
import type { Runner } from '../../solver/session.js';
import { type Origin, usableOrigin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Watch } from '../../solver/watch.js';
import { gather } from '../working-sets/restrict.js';
import { ROUNDING } from './eliminate.js';
import { moveOrigin } from './origin.js';
import type { Reduction } from './reduction.js';
import { reduceRows } from './rows.js';
import { sidesOf } from './table.js';

/** The reductions of an inclusion, each of which works on the result of the one before. */
class Reductions {
  readonly inclusion: Inclusion;
  readonly rows?: Reduction;
  readonly move?: Reduction;
  private readonly steps: Reduction[];

  constructor(
    readonly original: Inclusion,
    thorough: boolean,
    moves: boolean,
    earlier?: Reductions,
  ) {
    this.rows = reduceRows(original, thorough, earlier?.rows);
    this.move = moves ? moveOrigin(this.rows?.inclusion ?? original) : undefined;
    this.steps = [this.rows, this.move].filter((step) => !!step);
    this.inclusion = this.steps.at(-1)?.inclusion ?? original;
  }

  get rounds(): boolean {
    return this.steps.some(({ rounds }) => rounds);
  }

  enter(origin: Origin): Origin {
    if (!this.steps.length) return origin;
    const { point, partner } = this.steps.reduce((at: GraphPoint, step) => step.enter(at), origin);
    const { metric } = origin;
    const sources = this.rows?.sources;
    return {
      point,
      partner,
      metric: metric?.weights && sources ? { ...metric, weights: gather(metric.weights, sources) } : metric,
    };
  }

  leave(ending: Ending): Ending {
    const { steps } = this;
    if (!steps.length) return ending;
    const back = (from: Required<GraphPoint>): Required<GraphPoint> =>
      steps.reduceRight((at, step) => step.leave(at), from);
    const resume = Object.assign({ ...ending.resume }, back(ending.resume));
    const { weights } = resume;
    const sources = this.rows?.sources;
    if (weights && sources) {
      resume.weights = new Float64Array(resume.point.length).fill(1);
      for (let k = 0; k < sources.length; k++) resume.weights[sources[k]] = weights[k];
    }
    return {
      ...ending,
      resume,
      answer: ending.answer.point === ending.resume.point ? resume : back(ending.answer),
      finding: ending.finding && steps.reduceRight((found, step) => step.explain?.(found) ?? found, ending.finding),
    };
  }
}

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

export class Presolved implements Runner {
  private reductions: Reductions;
  private readonly inner: Runner;
  /** Iterations on a reduced inclusion that was then given up. */
  private wasted = 0;

  constructor(
    inclusion: Inclusion,
    private origin: Origin,
    open: (inclusion: Inclusion, origin: Origin) => Runner,
  ) {
    this.reductions = new Reductions(inclusion, true, true);
    this.inner = open(this.reductions.inclusion, this.reductions.enter(origin));
  }

  get iterations(): number {
    return this.wasted + this.inner.iterations;
  }

  restart(origin: Origin): void {
    this.inner.restart(this.reductions.enter((this.origin = origin)));
    this.wasted = 0;
  }

  /** Only singleton rows go, since rows that came and went with the data would cost a new factorisation each time. */
  update(inclusion: Inclusion): void {
    const before = this.reductions;
    const after = new Reductions(inclusion, false, !!before.move, before);
    const [old, kept] = [before.rows?.sources, after.rows?.sources];
    const alike = !before.rounds && old?.length === kept?.length && (!old || old.every((k, at) => k === kept?.[at]));
    if (alike) this.adopt(after);
    else {
      const { resume, finding } = this.ending('aborted', 0);
      this.adopt(
        after,
        usableOrigin(inclusion, finding ? this.origin : { point: resume.point, partner: resume.partner }),
      );
    }
    this.wasted = 0;
  }

  *run(watch: Watch, tolerance: number): Task<Status> {
    const status = yield* this.inner.run(watch, tolerance);
    const { original, rounds } = this.reductions;
    if (!rounds || (status !== 'infeasible' && status !== 'stalled')) return status;
    // Data that agree only to their rounding can contradict each other once their common part has been taken out.
    const { finding } = this.ending(status, 0);
    if (finding && !isMarginal(original, finding)) return status;
    this.wasted = this.iterations;
    this.adopt(new Reductions(original, false, false), usableOrigin(original, this.origin));
    return yield* this.inner.run(watch, tolerance);
  }

  ending(status: Status, iterations: number): Ending {
    return this.reductions.leave(this.inner.ending(status, iterations));
  }

  private adopt(reductions: Reductions, origin?: Origin): void {
    this.inner.update(reductions.inclusion);
    this.reductions = reductions;
    if (origin) this.inner.restart(reductions.enter(origin));
  }
}

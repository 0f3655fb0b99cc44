/** The exact finish for piecewise affine problems: when it is tried, for how long, and what its outcome means. */
import type { GraphPoint } from '../../engine/engine.js';
import type { Change } from '../../engine/method.js';
import type { Expansion } from '../../inclusion/expand.js';
import { forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { InputError } from '../../input/error.js';
import type { Finish, Finished, OpenFinish, Run } from '../../solver/finish.js';
import type { Status } from '../../solver/result.js';
import type { Arena } from '../../wasm/arena.js';
import { largest, normalised } from '../infeasibility/check.js';
import { fromSeparable, isSmooth, passCost, separableForm, slopesOf, toSeparable } from './form.js';
import { type Ended, type Outlook, Pivoting } from './pivoting.js';
import {
  COLD_PATIENCE,
  EARLY_GROWTH,
  EARLY_SHARE,
  FAILED_WORK,
  FAR_ERROR,
  FAR_SHARE,
  FINAL_SHARE,
  FIRST_PASSES,
  LEAST_CURVED_SHORTFALL,
  LEAST_PASSES,
  MOST_COLD_WORK,
  NEW_GUESS_GAIN,
  SOLVED_WORK,
  TRIAL_PASSES_PER_VIOLATION,
  WARM_PASSES,
  WARM_SHARE,
} from './tuning.js';

type Attempt = Generator<undefined, Finished | undefined, void>;

/** A guess of zeros. */
const NOWHERE: GraphPoint = { point: new Float64Array(0) };

class ExactFinish implements Finish {
  dueAt = 0;
  private pass = 0;
  private form?: Expansion;
  private held?: Arena;
  private pivoting?: Pivoting;
  /** The error of the point from which the basis in hand was guessed. */
  private guessError = Infinity;
  /** The last update found a basis in hand. If that no longer fits, the point that came with it is still a good guess. */
  private hadBasis = false;
  /** What the last attempt found that it would need. */
  private leastBudget = 0;

  constructor(
    private readonly arena: Arena,
    private inclusion: Inclusion,
  ) {
    this.restart(inclusion);
  }

  /** The work of pivoting from a cold start, on which about every other coordinate changes its segment. */
  private get whole(): number {
    return (this.pass * (this.inclusion.n + this.inclusion.m)) / 2;
  }

  get leads(): boolean {
    const { inclusion } = this;
    if (this.pivoting?.hasBasis) return true;
    const likely = this.hadBasis ? this.pass < Infinity : this.whole <= MOST_COLD_WORK;
    return likely && !isSmooth(inclusion) && !!(this.form ??= separableForm(inclusion));
  }

  restart(inclusion?: Inclusion, change?: Change): void {
    if (inclusion) {
      this.hadBasis = !!this.pivoting?.hasBasis;
      // A lifted operator brings rows of its own, which may change with it.
      if (!change || change.matrices || (this.form?.duals && change.operators)) this.close();
      this.inclusion = inclusion;
      this.form = undefined;
      this.pass = passCost(inclusion);
    } else this.pivoting?.forget();
    this.leastBudget = 0;
    this.dueAt = this.pass < Infinity ? 0 : Infinity;
  }

  *attempt(run: Run, ended?: Status): Attempt {
    const { engine, iterations } = run;
    const { pass } = this;
    if (pass === Infinity) return undefined;
    this.dueAt = Math.max(Math.ceil((FIRST_PASSES * pass) / (engine.plan.cost || pass)), EARLY_GROWTH * iterations);
    const measures = engine.iterations ? engine.measure() : undefined;
    if (ended === 'solved' && measures?.exact) return undefined;
    const error = measures ? measures.primal + measures.dual : Infinity;
    const position = run.position();
    const cold = !iterations && !position.partner;
    const budget = this.budgetOf(run, ended, cold, error);
    if (budget < Math.max(LEAST_PASSES * pass, this.leastBudget)) return undefined;
    // The error of a factorised run stays high until its last few pieces are right, so its points are simply tried.
    const trial = !ended && !!iterations && !!engine.plan.factor && run.spent <= this.whole;
    // A point that is still far off makes a larger basis than none. A path goes on unless the run has come much nearer.
    const far = !ended && !trial && !!iterations && error > FAR_ERROR;
    if (ended || trial || (!far && error < this.guessError / NEW_GUESS_GAIN)) this.pivoting?.forget();
    const outlook = {
      flops: engine.plan.factor?.costs.flops ?? 0,
      violation: trial ? TRIAL_PASSES_PER_VIOLATION * pass : 0,
    };
    if (!this.pivoting?.hasBasis) this.guessError = error;
    try {
      return yield* this.finish(far ? undefined : position, cold || far, budget, !!ended, outlook);
    } catch (thrown) {
      // Where it does not fit in memory, the run goes on without it.
      if (!(thrown instanceof InputError && thrown.field === 'problem')) throw thrown;
      return this.retire();
    }
  }

  /** The work that an attempt may take. `error` is that of the run's point. */
  private budgetOf(
    { engine, iterations, spent }: Run,
    ended: Status | undefined,
    cold: boolean,
    error: number,
  ): number {
    const { pass, whole } = this;
    if (ended) return FINAL_SHARE * spent + (ended === 'solved' ? SOLVED_WORK : FAILED_WORK);

    if (whole <= MOST_COLD_WORK) return spent + COLD_PATIENCE * MOST_COLD_WORK;
    if (!iterations)
      return cold ? 0 : WARM_PASSES * pass + MOST_COLD_WORK + (this.pivoting?.hasBasis ? WARM_SHARE * whole : 0);
    // Splitting without a factor has a long way to go even from near.
    if (spent > whole) return spent;
    if (!engine.plan.factor) return error > FAR_ERROR && spent < FAR_SHARE * whole ? 0 : spent;
    return EARLY_SHARE * spent;
  }

  private *finish(
    position: GraphPoint | undefined,
    cold: boolean,
    budget: number,
    last: boolean,
    outlook: Outlook,
  ): Attempt {
    const { inclusion } = this;
    const form = (this.form ??= separableForm(inclusion));
    if (!form) return this.retire();
    const pivoting = this.pivoting ?? this.open(form);
    if (pivoting.inclusion !== form.inclusion && !pivoting.load(form.inclusion)) pivoting.forget();
    const limit = pivoting.spent + budget;
    pivoting.outlook = outlook;
    const kept = pivoting.hasBasis;
    let end = yield* pivoting.solve(
      limit,
      kept ? undefined : position ? toSeparable(inclusion, form, position) : NOWHERE,
      cold && !kept,
    );
    this.leastBudget = pivoting.needed;
    // The run's point may have been worse than none.
    if (!end && last && !pivoting.needed && pivoting.spent < limit) end = yield* pivoting.solve(limit, NOWHERE, true);
    if (!end) return undefined;
    if (!end.shortfall) return { answer: fromSeparable(inclusion, form, end) };
    pivoting.forget();
    return yield* this.explain(form, end, budget);
  }

  /** A ray of multipliers proves infeasibility. A ray of variables proves unboundedness, once there is a feasible point. */
  private *explain(form: Expansion, ray: Ended, budget: number): Attempt {
    const { n, m } = this.inclusion;
    const direction = ray.point.subarray(0, form.inclusion.n);
    let end: Ended | undefined = ray;
    if (largest(direction)) {
      const curved = forwardsOf(form.inclusion).some(({ forward }) => forward.op.affine?.matrix);
      if ((ray.shortfall as number) < (curved ? LEAST_CURVED_SHORTFALL : 0)) return undefined;
      this.close();
      try {
        end = yield* this.open(form, true).solve(budget, NOWHERE, true);
      } finally {
        this.close();
      }
    }
    if (!end) return undefined;
    // Where presolve has rounded the data, only it can judge a doubtful shortfall. A proof of zeros asks it to.
    if ((end.shortfall ?? 0) < 0)
      return 'rounded' in this.inclusion ? { finding: { proof: new Float64Array(n + m) } } : undefined;
    if (end.shortfall) return { finding: { proof: normalised(slopesOf(form, end, true)) } };
    return { finding: { proof: normalised(direction.subarray(0, n)), point: end.point } };
  }

  private open({ inclusion }: Expansion, flat = false): Pivoting {
    this.held = this.arena.child();
    return (this.pivoting = new Pivoting(this.held, inclusion, flat));
  }

  private close(): void {
    this.held?.release();
    this.held = this.pivoting = undefined;
  }

  /** Gives up on this problem. */
  private retire(): undefined {
    this.close();
    this.dueAt = this.pass = Infinity;
  }
}

export const openFinish: OpenFinish = (arena, inclusion) => new ExactFinish(arena, inclusion);

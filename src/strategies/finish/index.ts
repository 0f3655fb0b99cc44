/** The exact finish for piecewise affine problems: when it is tried, for how long, and what its outcome means. */
import type { GraphPoint } from '../../engine/engine.js';
import type { Change } from '../../engine/method.js';
import type { Expansion } from '../../inclusion/expand.js';
import type { Inclusion } from '../../inclusion/inclusion.js';
import { InputError } from '../../input/error.js';
import { isZero } from '../../ir/vectors.js';
import type { Finish, Finished, OpenFinish, Run } from '../../solver/finish.js';
import type { Status } from '../../solver/result.js';
import type { Arena } from '../../wasm/arena.js';
import { largest, normalised } from '../infeasibility/check.js';
import { coldWork, growthAfter, pathBudget, simplexAllowance } from './budgets.js';
import {
  fromSeparable,
  hasForwardMatrix,
  isLinear,
  isSmooth,
  mayBeLinear,
  passCost,
  separableForm,
  slopesOf,
  toSeparable,
} from './form.js';
import { type Ended, type Outlook, Pivoting } from './pivoting.js';
import { Simplex } from './simplex.js';
import {
  EARLY_GROWTH,
  FAR_ERROR,
  FIRST_PASSES,
  LEAST_CURVED_SHORTFALL,
  LEAST_PASSES,
  MOST_COLD_WORK,
  NEW_GUESS_GAIN,
  SIMPLEX_ROOM,
  TRIAL_PASSES_PER_VIOLATION,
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
  /** Of a linear program, while it has not ended. Null where it is not to be used on these data. */
  private simplex?: Simplex | null;
  /** The simplex method has not yet needed more than its head start. */
  private headStart = true;
  /** The user gave the run a point to start from, without multipliers. */
  private started = false;

  constructor(
    private readonly arena: Arena,
    private inclusion: Inclusion,
  ) {
    this.restart(inclusion);
  }

  get leads(): boolean {
    const { inclusion } = this;
    if (this.pivoting?.hasBasis) return true;
    const likely = this.hadBasis ? this.pass < Infinity : coldWork(inclusion, this.pass) <= MOST_COLD_WORK;
    if (likely) return !isSmooth(inclusion) && !!(this.form ??= separableForm(inclusion));
    return !!simplexAllowance(this.pass, this.headStart) && !!this.linearForm();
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
    this.simplex?.release();
    this.simplex = undefined;
    this.leastBudget = 0;
    this.dueAt = this.pass < Infinity ? 0 : Infinity;
  }

  *attempt(run: Run, ended?: Status): Attempt {
    const { engine, iterations } = run;
    const { pass } = this;
    if (pass === Infinity) return undefined;
    this.dueAt = Math.max(Math.ceil((FIRST_PASSES * pass) / (engine.plan.cost || pass)), EARLY_GROWTH * iterations);
    if (ended === 'solved' && engine.iterations && engine.measure().exact) return undefined;
    const position = run.position();
    const cold = !iterations && !position.partner;
    if (!iterations) this.started = cold && !isZero(position.point);
    try {
      // The simplex method makes no use of a point, so where there is one the path from it has the first turn.
      if (cold && !this.started)
        return (yield* this.bySimplex(run, ended)) ?? (yield* this.byPath(run, ended, position, cold));
      return (yield* this.byPath(run, ended, position, cold)) ?? (yield* this.bySimplex(run, ended));
    } catch (thrown) {
      // Where it does not fit in memory, the run goes on without it.
      if (!(thrown instanceof InputError && thrown.field === 'problem')) throw thrown;
      return this.retire();
    }
  }

  /** The separable form, if it is one for the simplex method. */
  private linearForm(): Expansion | undefined {
    if (this.simplex === null || !mayBeLinear(this.inclusion)) return undefined;
    if (!this.simplex && this.arena.room < SIMPLEX_ROOM * this.pass) return undefined;
    const form = (this.form ??= separableForm(this.inclusion));
    if (form && isLinear(form.inclusion)) return form;
    this.simplex = null;
    return undefined;
  }

  private *bySimplex(run: Run, ended: Status | undefined): Attempt {
    const allowance = simplexAllowance(this.pass, this.headStart, run, ended);
    const form = allowance && this.linearForm();
    if (!form) return undefined;
    const pivoting = this.loaded(form);
    if (pivoting.staysNear) return undefined;
    const simplex = (this.simplex ??= new Simplex(pivoting));
    const end = yield* simplex.solve(allowance);
    this.headStart = simplex.ended && !run.iterations;
    if (simplex.ended) this.simplex = null;
    return end && (yield* this.conclude(form, end, allowance.total));
  }

  private *byPath(run: Run, ended: Status | undefined, position: GraphPoint, cold: boolean): Attempt {
    const { engine, iterations } = run;
    const { pass } = this;
    const measures = engine.iterations ? engine.measure() : undefined;
    const error = measures ? measures.primal + measures.dual : Infinity;
    const whole = coldWork(this.inclusion, pass);
    // From a basis in hand the simplex method goes on faster than the path.
    const patient = !!this.pivoting?.hasBasis && !(this.headStart && this.linearForm());
    const budget = pathBudget(run, ended, { pass, whole, cold, patient, error });
    if (budget < Math.max(LEAST_PASSES * pass, this.leastBudget)) return undefined;
    // The error of a factorised run stays high until its last few pieces are right, so its points are simply tried.
    const trial = !ended && !!iterations && !!engine.plan.factor && run.spent <= whole;
    // A point that is still far off makes a larger basis than none. A path goes on unless the run has come much nearer.
    const far = !ended && !trial && !!iterations && error > FAR_ERROR;
    if (ended || trial || (!far && error < this.guessError / NEW_GUESS_GAIN)) this.pivoting?.forget();
    const outlook = {
      flops: engine.plan.factor?.costs.flops ?? 0,
      // Each violation takes a pivot, and each pivot a few passes over the vectors.
      violation: Math.max(4 * (this.inclusion.n + this.inclusion.m), trial ? TRIAL_PASSES_PER_VIOLATION * pass : 0),
    };
    if (!this.pivoting?.hasBasis) this.guessError = error;
    const before = this.pivoting?.spent ?? 0;
    const finished = yield* this.finish(far ? undefined : position, cold || far, budget, !!ended, outlook);
    if (trial && this.pivoting && !this.leastBudget)
      this.dueAt = Math.ceil(iterations * growthAfter((this.pivoting.spent - before) / budget));
    return finished;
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
    const pivoting = this.loaded(form);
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
    return end && (yield* this.conclude(form, end, budget));
  }

  private *conclude(form: Expansion, end: Ended, budget: number): Attempt {
    if (!end.shortfall) return { answer: fromSeparable(this.inclusion, form, end) };
    this.pivoting?.forget();
    return yield* this.explain(form, end, budget);
  }

  /** A ray of multipliers proves infeasibility. A ray of variables proves unboundedness, once there is a feasible point. */
  private *explain(form: Expansion, ray: Ended, budget: number): Attempt {
    const { n, m } = this.inclusion;
    const direction = ray.point.subarray(0, form.inclusion.n);
    let end: Ended | undefined = ray;
    if (largest(direction)) {
      const curved = hasForwardMatrix(form.inclusion);
      if ((ray.shortfall as number) < (curved ? LEAST_CURVED_SHORTFALL : 0)) return undefined;
      this.close();
      try {
        const flat = this.open(form, true);
        const allowance = { total: budget, overtime: budget, forecast: budget };
        end = form.inclusion.m ? yield* new Simplex(flat).solve(allowance) : undefined;
        end ??= yield* flat.solve(flat.spent + budget, NOWHERE, true);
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

  /** The pivoting, with the present data. */
  private loaded(form: Expansion): Pivoting {
    const pivoting = this.pivoting ?? this.open(form);
    if (pivoting.inclusion !== form.inclusion && !pivoting.load(form.inclusion)) pivoting.forget();
    pivoting.started = this.started;
    return pivoting;
  }

  private open({ inclusion }: Expansion, flat = false): Pivoting {
    this.held = this.arena.child();
    return (this.pivoting = new Pivoting(this.held, inclusion, flat));
  }

  private close(): void {
    this.held?.release();
    this.held = this.pivoting = undefined;
    this.simplex &&= null;
  }

  /** Gives up on this problem. */
  private retire(): undefined {
    this.close();
    this.dueAt = this.pass = Infinity;
  }
}

export const openFinish: OpenFinish = (arena, inclusion) => new ExactFinish(arena, inclusion);

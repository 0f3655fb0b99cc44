/** The exact finish for piecewise affine problems: when it is tried, for how long, and what its outcome means. */
import type { GraphPoint } from '../../engine/engine.js';
import type { Change } from '../../engine/method.js';
import type { Expansion } from '../../inclusion/expand.js';
import { forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { InputError } from '../../input/error.js';
import type { Finish, Finished, OpenFinish, Run } from '../../solver/finish.js';
import type { Status } from '../../solver/result.js';
import type { Arena } from '../../wasm/arena.js';
import { largest } from '../infeasibility/check.js';
import { fromSeparable, passCost, separableForm, slopesOf, toSeparable } from './form.js';
import { type Ended, Pivoting } from './pivoting.js';
import {
  EARLY_GROWTH,
  EARLY_SHARE,
  FAILED_WORK,
  FINAL_SHARE,
  LEAST_CURVED_SHORTFALL,
  LEAST_PASSES,
  MOST_COLD_WORK,
  SOLVED_WORK,
  START_PATIENCE,
} from './tuning.js';

type Attempt = Generator<undefined, Finished | undefined, void>;

function normalised(proof: Float64Array): Float64Array {
  const length = largest(proof);
  return proof.map((entry) => entry / length);
}

class ExactFinish implements Finish {
  dueAt = 0;
  private pass = 0;
  private form?: Expansion;
  private held?: Arena;
  private pivoting?: Pivoting;
  /** The basis in hand solved the last problem, and is valid for this one unless its operators have changed shape. */
  private solved = false;

  constructor(
    private readonly arena: Arena,
    private inclusion: Inclusion,
  ) {
    this.restart(inclusion);
  }

  restart(inclusion?: Inclusion, change?: Change): void {
    if (inclusion) {
      // A lifted operator brings rows of its own, which may change with it.
      if (!change || change.matrices || (this.form?.duals && change.operators)) this.close();
      this.inclusion = inclusion;
      this.form = undefined;
      this.pass = passCost(inclusion);
    } else this.solved = false;
    this.dueAt = this.pass < Infinity ? 0 : Infinity;
  }

  *attempt(run: Run, ended?: Status): Attempt {
    const { engine, iterations, spent } = run;
    const { pass, inclusion } = this;
    const least = LEAST_PASSES * pass;
    if (pass === Infinity || (ended === 'solved' && engine.measure().exact)) return undefined;
    this.dueAt = Math.max(Math.ceil(least / EARLY_SHARE / engine.plan.cost), EARLY_GROWTH * iterations);
    const position = run.position();
    const cold = !iterations && !position.partner;
    // About every other coordinate changes its segment on the way from a cold start.
    const whole = (pass * (inclusion.n + inclusion.m)) / 2;
    let budget = EARLY_SHARE * spent;
    if (ended) budget = FINAL_SHARE * spent + (ended === 'solved' ? SOLVED_WORK : FAILED_WORK);
    else if (whole <= MOST_COLD_WORK) budget += START_PATIENCE * (whole + least) + MOST_COLD_WORK;
    else if (!iterations && !cold) budget = START_PATIENCE * least + (this.solved ? whole / 8 : 0);
    if (budget < least / 2) return undefined;
    try {
      return yield* this.finish(position, cold, budget, !!ended);
    } catch (error) {
      // Where it does not fit in memory, the run goes on without it.
      if (!(error instanceof InputError && error.field === 'problem')) throw error;
      return this.retire();
    }
  }

  private *finish(position: GraphPoint, cold: boolean, budget: number, last: boolean): Attempt {
    const { inclusion } = this;
    const form = (this.form ??= separableForm(inclusion));
    if (!form) return this.retire();
    const kept = (this.pivoting?.inclusion === form.inclusion || this.pivoting?.load(form.inclusion)) && this.solved;
    const pivoting = this.pivoting ?? this.open(form);
    this.solved = false;
    const before = pivoting.spent;
    let end = yield* pivoting.solve(budget, kept ? undefined : toSeparable(inclusion, form, position), cold && !kept);
    // The run's point may have been worse than none.
    if (!end && last)
      end = yield* pivoting.solve(budget + before - pivoting.spent, { point: new Float64Array(pivoting.size) }, true);
    if (!end) return undefined;
    if (end.shortfall) return yield* this.explain(form, end, budget);
    this.solved = true;
    return { answer: fromSeparable(inclusion, form, end) };
  }

  /** A ray of multipliers proves infeasibility. A ray of variables proves unboundedness, once there is a feasible point. */
  private *explain(form: Expansion, ray: Ended, budget: number): Attempt {
    const { n } = this.inclusion;
    const direction = ray.point.subarray(0, form.inclusion.n);
    let end: Ended | undefined = ray;
    if (largest(direction)) {
      const curved = forwardsOf(form.inclusion).some(({ forward }) => forward.op.affine?.matrix);
      if (curved && (ray.shortfall as number) < LEAST_CURVED_SHORTFALL) return undefined;
      this.close();
      try {
        end = yield* this.open(form, true).solve(budget, { point: new Float64Array(ray.point.length) }, true);
      } finally {
        this.close();
      }
    }
    if (!end) return undefined;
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
    this.solved = false;
  }

  /** Gives up on this problem. */
  private retire(): undefined {
    this.close();
    this.dueAt = this.pass = Infinity;
  }
}

export const openFinish: OpenFinish = (arena, inclusion) => new ExactFinish(arena, inclusion);

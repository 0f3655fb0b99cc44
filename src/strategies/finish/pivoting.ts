/** Drives the pivoting of assembly/finish/: factorise, solve accurately, follow the path, and again. */
import { EtaLayout, Pause, SlotLayout } from '../../../build/bindings.js';
import type { GraphPoint } from '../../engine/engine.js';
import { SLICE_NANOSECONDS } from '../../ir/tuning.js';
import { isZero } from '../../ir/vectors.js';
import type { Arena } from '../../wasm/arena.js';
import { type Round, workBeyond } from './budgets.js';
import {
  COLD_MARGIN,
  COST_PER_FLOP,
  COST_PER_UNKNOWN,
  LEAST_GREEDY_SIZE,
  LEAST_GUESSED_PIVOT,
  MOST_DUAL_PUSH_SIZE,
  MOST_REPAIRS,
  MOST_ROUNDS,
  MOST_UPDATES,
  RETRY_GROWTH,
  WARM_MARGIN,
} from './tuning.js';
import { WORK, Workspace } from './workspace.js';

export type Work<T> = Generator<undefined, T, void>;

/** An answer; or a ray, with the relative shortfall by which it rules one out, which is negative if in doubt. */
export type Ended = Required<GraphPoint> & { readonly shortfall?: number };

/** What helps a solve to give up early. Either may be 0. */
export interface Outlook {
  /** The multiply-adds of a sparse factorisation of the whole matrix. */
  readonly flops: number;
  /** The work that each violation is expected to take. */
  readonly violation: number;
}

const NO_OUTLOOK: Outlook = { flops: 0, violation: 0 };

export class Pivoting extends Workspace {
  /** There is a factorised basis from which the path can go on. */
  hasBasis = false;
  /** If the last solve could not afford its first factor or the rest of its path, what the next should have; else 0. */
  needed = 0;
  outlook = NO_OUTLOOK;
  /** The user gave the run a point to start from, without multipliers. */
  started = false;
  /** Holds the factor and its updates. */
  private factor?: Arena;
  private chunk = 0;
  private untied = 0;
  private factorWork = 0;
  private budget = 0;
  private pauseAt = SLICE_NANOSECONDS;

  get spent(): number {
    return this.get(WORK.spent);
  }

  /** Without costs every feasible point will do, and a user who gave a start would rather stay near it. */
  get staysNear(): boolean {
    return this.started && isZero(this.vector(WORK.constant).subarray(0, this.inclusion.n));
  }

  /**
   * How many coordinates have their ties resolved, so that the answer is a vertex. An equilibrium keeps its ties, and
   * so does a problem that `staysNear`.
   */
  private countUntied(): number {
    const { n, objectiveOffset } = this.inclusion;
    if (objectiveOffset === undefined || this.staysNear) return 0;
    return this.size <= MOST_DUAL_PUSH_SIZE ? this.size : this.curved ? 0 : n;
  }

  forget(): void {
    this.hasBasis = false;
  }

  /** Solves before `spent` reaches `budget`: from `guess`, which may be `cold`, or else from the basis in hand. */
  *solve(budget: number, guess?: GraphPoint, cold = false): Work<Ended | undefined> {
    const { exports } = this.core;
    const { at } = this;
    this.budget = budget;
    this.needed = 0;
    this.set(WORK.expected, 0);
    if (guess) {
      this.vector(WORK.point).fill(0).set(guess.point);
      this.vector(WORK.partner)
        .fill(0)
        .set(guess.partner ?? []);
      this.untied = this.countUntied();
      // From afar, descent takes fewer pivots than the homotopy, but only curvature keeps it from stalling.
      const descends =
        cold && this.curved && this.size >= LEAST_GREEDY_SIZE && this.inclusion.objectiveOffset !== undefined;
      this.set(WORK.greedyUntil, descends ? this.get(WORK.pivots) + 3 * this.size : 0);
      const balance = exports.guessSegments(at, 1);
      if (!cold) exports.guessSegments(at, balance);
      if (!(yield* this.factoriseGuess())) return undefined;
    }
    return yield* this.settle(cold ? COLD_MARGIN : WARM_MARGIN, cold);
  }

  /** The same from the segments that the simplex method has chosen. */
  *solveFromBasis(budget: number): Work<Ended | undefined> {
    this.budget = budget;
    this.needed = 0;
    // Where it leaves many violations there is no solution, and the path meets a ray long before it has passed them all.
    this.outlook = NO_OUTLOOK;
    this.untied = this.flat ? 0 : this.inclusion.n;
    this.set(WORK.greedyUntil, 0);
    this.set(WORK.pushed, 0);
    this.set(WORK.pushEnd, 8 * this.untied);
    return (yield* this.factorise(0)) ? yield* this.settle(WARM_MARGIN, true) : undefined;
  }

  /** Follows the path from the factorised basis, with a first `margin`; if `cold`, from the basic solution. */
  private *settle(margin: number, cold: boolean): Work<Ended | undefined> {
    const { exports } = this.core;
    const { at } = this;
    let ray: Ended | undefined;
    let first: Round | undefined;
    for (let rounds = 0, repairs = 0; rounds < MOST_ROUNDS;) {
      const violated = exports.solveRound(at, +!!margin);
      if (violated < 0) {
        if (repairs++ === MOST_REPAIRS || !(yield* this.factorise(repairs > 1 ? LEAST_GUESSED_PIVOT : 0))) break;
        continue;
      }
      if (!violated && exports.writeAnswer(at)) return this.result();
      if (!violated) break;
      const shortfall = ray && exports.shortfall(at);
      if (ray && shortfall) return { ...ray, shortfall };
      if (this.spent + violated * this.outlook.violation > this.budget) return undefined;
      const now = { spent: this.spent, pivots: this.get(WORK.pivots), violated };
      this.needed = workBeyond(this.budget, (first ??= now), now);
      if (this.needed) return undefined;
      exports.perturb(at, margin, +cold);
      [margin, cold] = [0, false];
      const pause = yield* this.run(() => exports.followPath(at, this.factorWork));
      ray = pause === Pause.Ray ? this.result() : undefined;
      if (pause === Pause.Done) rounds++;
      if (pause === Pause.Limit || (pause === Pause.Stale && !(yield* this.factorise(0)))) return undefined;
    }
    this.forget();
    return undefined;
  }

  /** Factorises a guessed basis, unless that is bound to cost more than the budget. */
  private *factoriseGuess(): Work<boolean> {
    const left = this.budget - this.spent;
    const count = this.core.exports.countUnknowns(this.at);
    // With curvature a basis has about the pattern of the whole matrix, on its own coordinates.
    const flops = this.curved ? this.outlook.flops * (count / this.size) ** 3 : 0;
    const least = COST_PER_UNKNOWN * count + COST_PER_FLOP * flops;
    this.forget();
    if (least > left) this.needed = least;
    else if (!(yield* this.factorise(LEAST_GUESSED_PIVOT))) this.needed = RETRY_GROWTH * left;
    return this.hasBasis;
  }

  /** Factorises the basis, pinning the columns whose pivots are at most `leastPivot`. False if the budget runs out. */
  private *factorise(leastPivot: number): Work<boolean> {
    const { exports } = this.core;
    const { at, size } = this;
    this.forget();
    this.set(WORK.leastPivot, leastPivot);
    for (let pinned = !!leastPivot; ; pinned = true) {
      const before = this.spent;
      const count = exports.countUnknowns(at);
      this.factor?.release();
      const factor = (this.factor = this.arena.child());
      this.set(WORK.slots, factor.bytes(count * SlotLayout.bytes));
      this.set(WORK.lists, factor.ints(2 * count + 2));
      const etas = (2 * count + 2 * Math.min(MOST_UPDATES, 2 * size + 2)) * EtaLayout.bytes;
      this.set(WORK.forward, factor.bytes(etas));
      this.set(WORK.etasEnd, this.get(WORK.forward) + etas);
      this.set(WORK.poolEnd, this.get(WORK.pool));
      this.chunk = 64 * size;
      if (pinned) {
        this.set(WORK.pushed, 0);
        this.set(WORK.pushEnd, 8 * this.untied);
      }
      exports.prepareSlots(at);
      if ((yield* this.run(() => exports.factorBasis(at))) !== Pause.Done) return false;
      this.factorWork = this.spent - before;
      if (!this.get(WORK.dependent)) return (this.hasBasis = true);
    }
  }

  /** Takes slices of `step`, giving it memory as it asks, until it ends or the budget does. */
  private *run(step: () => number): Work<number> {
    for (;;) {
      this.set(WORK.limit, Math.min(this.pauseAt, this.budget));
      const pause = step();
      if (pause === Pause.Room) {
        const bytes = (this.chunk = Math.ceil(this.chunk * 1.5)) + this.get(WORK.wanted);
        const pool = (this.factor as Arena).bytes(bytes);
        this.set(WORK.pool, pool);
        this.set(WORK.poolEnd, pool + bytes);
      } else if (pause !== Pause.Limit || this.spent > this.budget) return pause;
      else {
        this.pauseAt = this.spent + SLICE_NANOSECONDS;
        yield;
      }
    }
  }
}

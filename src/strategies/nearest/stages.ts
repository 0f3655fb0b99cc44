/**
 * The solution nearest U₀, as the limit for ε → 0 of the zero U(ε) of the saddle operator plus ε(U − U₀).
 *
 * The problem itself is solved first, which detects infeasibility as usual and sets the scale of ε. Each stage
 * divides ε by four.
 *
 * The regularised operator is strongly monotone, so a stage is within |residual|/ε of U(ε), and goes on until
 * that is small. Richardson's scheme extrapolates the stages to ε = 0. Once two degrees in a row agree, the problem
 * itself is run from that estimate, and must be solved there.
 */
import type { Engine } from '../../engine/engine.js';
import { baseWeights, expectDualSize, residualsOf } from '../../engine/probe.js';
import { blocksOf, type Inclusion } from '../../inclusion/inclusion.js';
import type { Settings } from '../../solver/options.js';
import type { Ending, Status } from '../../solver/result.js';
import { type Runner, Session } from '../../solver/session.js';
import type { Origin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Watch } from '../../solver/watch.js';
import type { Arena } from '../../wasm/arena.js';
import { largest } from '../infeasibility/check.js';
import { detectInfeasibility } from '../infeasibility/detect.js';
import {
  DISTANCE_FLOOR,
  EPSILON_DIVISOR,
  FIRST_EPSILON,
  HARD_STAGE_TOLERANCE,
  LEAST_EPSILON,
  LEAST_STAGE_TOLERANCE,
  MOST_EXTRAPOLATION_DEGREE,
  STAGE_ERROR_SHARE,
} from '../tuning.js';
import { extrapolate, type Point } from './extrapolate.js';
import { regularise } from './regularise.js';

/** Like a task, but it yields the status of a limit, and goes on from there in the next run. */
type Stages<T> = Generator<Promise<unknown> | Status | undefined, T, void>;

/**
 * For each coordinate that counts, the geometric mean of the engine's weights on its side. The solutions of a
 * minimisation are a product of a primal and a dual set, so each side may have its own ε and its own units.
 */
function naturalWeights(engine: Engine, whole: boolean): Float64Array {
  const { inclusion } = engine;
  const { n, objectiveOffset } = inclusion;
  const primalWeight = engine.saveMetric().balance;
  const logarithms = baseWeights(engine).map((weight, j) => Math.log(primalWeight * weight) * (j < n ? 1 : -1));
  const mean = (part: Float64Array): number => Math.exp(part.reduce((sum, entry) => sum + entry, 0) / part.length);
  const weights = new Float64Array(engine.size);
  const counted = blocksOf(inclusion).filter((block) => whole || block === block.unit.x);
  const end = counted.reduce((sum, { size }) => sum + size, 0);
  const split = objectiveOffset === undefined ? end : Math.min(n, end);
  return weights
    .fill(mean(logarithms.subarray(0, split)), 0, split)
    .fill(mean(logarithms.subarray(split, end)), split, end);
}

export class Nearest implements Runner {
  iterations = 0;
  private readonly session: Session;
  private stages?: Stages<Status>;
  private watch!: Watch;
  /** The tolerance of the stages under way, and their status once they are over. */
  private tolerance = NaN;
  private status?: Status;

  constructor(
    private readonly arena: Arena,
    inclusion: Inclusion,
    private readonly settings: Settings,
    private anchor: Origin,
  ) {
    this.session = new Session(arena, inclusion, settings, anchor, { detect: detectInfeasibility });
  }

  restart(origin: Origin): void {
    this.anchor = origin;
    this.session.restart(origin);
    this.reset();
  }

  update(inclusion: Inclusion): void {
    this.session.update(inclusion);
    const size = inclusion.n + inclusion.m;
    if (this.anchor.point.length !== size) this.anchor = { point: new Float64Array(size) };
    this.reset();
  }

  *run(watch: Watch, tolerance: number): Task<Status> {
    if (tolerance !== this.tolerance) this.reset(this.iterations);
    this.tolerance = tolerance;
    this.watch = watch;
    const stages = (this.stages ??= this.approach(tolerance));
    while (!this.status) {
      const before = watch.iterations;
      // A callback that throws ends the stages, and the next run begins them again.
      this.stages = undefined;
      const { done, value } = stages.next();
      this.stages = stages;
      this.iterations += watch.iterations - before;
      if (done) this.status = value;
      else if (typeof value === 'string') return value;
      else yield value;
    }
    return this.status;
  }

  ending(status: Status, iterations: number): Ending {
    return this.session.ending(status, iterations);
  }

  private reset(iterations = 0): void {
    this.stages?.return('aborted');
    this.stages = this.status = undefined;
    this.iterations = iterations;
  }

  /** Runs a session until it terminates, pausing at each iteration or time limit. */
  private *finish(session: Session, tolerance: number): Stages<Status> {
    for (;;) {
      const status = yield* session.run(this.watch, tolerance);
      if (status !== this.watch.limit()) return status;
      yield status;
    }
  }

  /** Runs a stage until it meets the tolerance that is `needed` at its latest point; false if it cannot. */
  private *refine(stage: Session, tolerance: number, needed: (reached: number) => number): Stages<boolean> {
    while (tolerance > LEAST_STAGE_TOLERANCE && (yield* this.finish(stage, tolerance)) === 'solved') {
      const { primal, dual } = stage.engine.measure();
      const reached = Math.max(primal, dual, 1e-300);
      tolerance = 0.5 * needed(reached);
      if (!(2 * tolerance < reached)) return true;
    }
    return false;
  }

  private *approach(given: number): Stages<Status> {
    const { session, settings } = this;
    const tolerance = given || 1e-8;
    const first = yield* this.finish(session, tolerance);
    if (first !== 'solved') return first;
    const { inclusion } = session.engine;
    const anchor = this.anchor.point;
    const weights = naturalWeights(session.engine, settings.nearest === 'state');
    const norm = (u: Float64Array, from?: Float64Array): number =>
      largest(u.map((entry, j) => (entry - (from?.[j] ?? 0)) * Math.sqrt(weights[j])));
    const floor = DISTANCE_FLOOR * Math.max(norm(anchor), residualsOf(session.engine).magnitude);
    // Errors are relative to x, or to the whole state where rounding allows no better.
    let extent = inclusion.units.reduce((sum, { x }) => sum + (x?.size ?? 0), 0);
    const allowed = ({ point }: Point): number => tolerance * Math.max(norm(point.subarray(0, extent)), floor);
    const regularised = (epsilon: number): Inclusion =>
      regularise(
        inclusion,
        anchor,
        weights.map((weight) => epsilon * weight),
      );
    const arena = this.arena.child();
    try {
      let estimate = session.engine.answer();
      const stage = new Session(arena, regularised(FIRST_EPSILON), settings, estimate);
      const pull = Math.sqrt(session.engine.saveMetric().balance) * Math.max(norm(anchor), norm(estimate.point));
      // The latest stage comes first.
      let path: Point[] = [];
      for (let epsilon = FIRST_EPSILON; epsilon > LEAST_EPSILON; epsilon /= EPSILON_DIVISOR) {
        // A kernel reports the sum of its operator and ε(U − U₀), which may well be 0.
        expectDualSize(stage.engine, epsilon * pull);
        const needed = (reached: number): number => {
          const { residuals } = residualsOf(stage.engine);
          const error = norm(residuals.map((entry, j) => weights[j] && entry / (epsilon * weights[j])));
          const point = stage.engine.answer();
          if (reached * STAGE_ERROR_SHARE * allowed(point) < HARD_STAGE_TOLERANCE * error) extent = anchor.length;
          return (reached * STAGE_ERROR_SHARE * allowed(point)) / error;
        };
        if (!(yield* this.refine(stage, STAGE_ERROR_SHARE * tolerance, needed))) break;
        path = [stage.engine.answer(), ...path.slice(0, MOST_EXTRAPOLATION_DEGREE)];
        const estimates = extrapolate(path, EPSILON_DIVISOR, 0);
        // A high degree is of no use across a kink in the path.
        const changes = estimates.map(({ point }, k) => (k ? norm(point, estimates[k - 1].point) : Infinity));
        const degree = Math.max(changes.indexOf(Math.min(...changes)), 0);
        estimate = estimates[degree];
        if (changes[degree] <= STAGE_ERROR_SHARE * allowed(estimate)) {
          session.restart(estimate);
          const status = yield* this.finish(session, tolerance);
          if (status !== 'solved') return status;
          if (norm(session.engine.answer().point, estimate.point) <= allowed(estimate))
            return given ? status : yield* this.finish(session, 0);
        }
        stage.update(regularised(epsilon / EPSILON_DIVISOR));
        stage.restart(extrapolate(path, EPSILON_DIVISOR, 1 / EPSILON_DIVISOR)[degree]);
      }
      // The last estimate still leads to a better solution than the first.
      session.restart(estimate);
      yield* this.finish(session, tolerance);
      return 'stalled';
    } finally {
      arena.release();
    }
  }
}

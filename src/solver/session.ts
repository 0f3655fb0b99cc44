/** An inclusion with the engine that solves it: set up once, then run, updated and run again. */
import { Outcome } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import { hasRunOff } from '../engine/probe.js';
import { callsUser, type Inclusion } from '../inclusion/inclusion.js';
import { FIRST_INFEASIBILITY_CHECK, FIRST_REPLAN, SLICE_NANOSECONDS } from '../ir/tuning.js';
import type { Arena } from '../wasm/arena.js';
import { compare } from './compare.js';
import type { Detect, Detector } from './detector.js';
import { reportPlan } from './notes.js';
import type { Settings, Stepping } from './options.js';
import { planEngine, replanEngine, systemOf } from './plan.js';
import { type Ending, progressOf, type Status } from './result.js';
import type { Origin } from './start.js';
import { createStepper } from './stepper.js';
import { givenStep } from './steps.js';
import type { Task } from './task.js';
import type { Watch } from './watch.js';

function statusOf(outcome: OutcomeCode): Status | undefined {
  if (outcome === Outcome.Running) return undefined;
  return outcome === Outcome.Solved ? 'solved' : outcome === Outcome.Stalled ? 'stalled' : 'diverged';
}

/** A solve in progress, as the entry points see it: a session, or a strategy built on sessions. */
export type Runner = Pick<Session, 'iterations' | 'restart' | 'update' | 'run' | 'ending'>;

export class Session {
  engine!: Engine;
  /** Since the last restart or update. */
  iterations = 0;
  private detector?: Detector;
  private checkpoint = FIRST_INFEASIBILITY_CHECK;
  /** How the run ended, kept while infeasibility detection finishes and may overrule it. */
  private doubted?: Status;
  private stepper!: Stepping;
  /** The most iterations between two looks at the limits. */
  private slice = 1;
  /** Where the engine was started, until it has a point of its own. */
  private origin: Origin;

  constructor(
    private readonly arena: Arena,
    inclusion: Inclusion,
    private readonly settings: Settings,
    origin: Origin,
    /** Left out where the inclusion is known to have a solution. */
    private readonly detect?: Detect,
  ) {
    this.origin = origin;
    this.adopt(planEngine(arena, inclusion, settings), origin);
  }

  /** Starts again from `origin`, in the metric reached so far. */
  restart(origin: Origin): void {
    this.origin = origin;
    // A stepper that awaits resolvents holds calls that belong to the old run.
    if (this.settings.apart) this.prepare(this.engine);
    this.engine.start(origin);
    this.forget();
  }

  /** Takes new data, and starts again from the latest point. If it throws, the session is as it was. */
  update(inclusion: Inclusion): void {
    const { engine } = this;
    // Do not reuse the iterates or the metric of a problem without a solution, since they have diverged. Algorithm 2
    // must also start again from its anchor.
    const afresh = this.detector?.finding || engine.plan.anchored;
    const change = afresh ? undefined : compare(engine.inclusion, inclusion);
    const origin = afresh ? this.origin : this.position();
    if (change && !engine.plan.plain) {
      const before = engine.inclusion;
      engine.install(inclusion);
      const system = change.matrices ? systemOf(inclusion) : undefined;
      if (!change.matrices || !engine.plan.factor || (system && engine.plan.factor.reload(system))) {
        engine.revise(change.operators, change.matrices);
        this.prepare(engine);
        return this.restart(origin);
      }
      engine.install(before);
    }
    const fits = origin.point.length === inclusion.n + inclusion.m;
    const point = new Float64Array(inclusion.n + inclusion.m);
    this.adopt(
      planEngine(this.arena, inclusion, this.settings),
      fits ? { ...origin, metric: afresh ? undefined : engine.saveMetric() } : { point },
    );
    this.forget();
  }

  /** Iterates until there is a status or `watch` has a limit. The detector's iterations are not the run's. */
  *run(watch: Watch, tolerance: number): Task<Status> {
    for (;;) {
      const before = this.iterations;
      let status = this.conclusion() ?? watch.limit();
      if (!status && this.detector?.busy) this.detector.step();
      else status ??= this.proceed(watch.allowance, tolerance);
      if (status === this.doubted) this.doubted = undefined;
      const { engine } = this;
      watch.count(this.iterations - before, !!status, (iteration) =>
        progressOf(engine.inclusion, iteration, engine.measure()),
      );
      if (status) return status;
      yield this.stepper.pending;
    }
  }

  /** Takes one slice of at most `count` iterations. */
  advance(count: number, tolerance: number): Status | undefined {
    let replanAt = FIRST_REPLAN;
    while (replanAt < this.engine.iterations) replanAt *= 4;
    if (replanAt === this.engine.iterations) {
      const next = replanEngine(this.arena, this.engine, this.settings);
      if (next) this.adopt(next, this.position());
      replanAt *= 4;
    }
    const { engine } = this;
    const before = engine.iterations;
    engine.tolerance = tolerance;
    try {
      return statusOf(this.stepper.advance(Math.min(this.slice, count, replanAt - before)));
    } finally {
      this.iterations += engine.iterations - before;
    }
  }

  /** The state from which another run would take up. */
  position(): Origin {
    const { engine } = this;
    if (!engine.iterations) return this.origin;
    if (engine.plan.plain) return { point: engine.state() };
    const { primal, dual } = engine.measure();
    // A residual is finite only if every coordinate that enters it is.
    return primal + dual < Infinity ? engine.answer() : this.origin;
  }

  ending(status: Status, iterations: number): Ending {
    const { engine } = this;
    const { plain } = engine.plan;
    const plan = reportPlan(engine, this.settings);
    if (!engine.iterations) {
      const { point, partner = new Float64Array(point.length), metric } = this.origin;
      const measures = { primal: Infinity, dual: Infinity, gap: Infinity, objective: NaN };
      return {
        status,
        iterations,
        measures,
        plan,
        resume: { point: point.slice(), partner: partner.slice(), ...metric },
      };
    }
    const measures = engine.measure();
    const resume = Object.assign(engine.answer(), !plain && engine.saveMetric());
    const state = plain ? engine.state() : undefined;
    return { status, iterations, measures, plan, resume, state, finding: this.detector?.finding };
  }

  /** The status that a certificate proves. Without one, the run's own status, once the detector has finished. */
  private conclusion(): Status | undefined {
    const { finding, busy } = this.detector ?? {};
    if (finding) return finding.point ? 'unbounded' : 'infeasible';
    return busy ? undefined : this.doubted;
  }

  /**
   * Advances to the next checkpoint. The detector inspects the run there, and when the run ends in a way that
   * infeasibility could explain.
   */
  private proceed(count: number, tolerance: number): Status | undefined {
    if (!this.detect || !tolerance) return this.advance(count, tolerance);
    while (this.checkpoint <= this.iterations) this.checkpoint *= 2;
    const status = this.advance(Math.min(count, this.checkpoint - this.iterations), tolerance);
    if (status ? status === 'solved' && !hasRunOff(this.engine) : this.iterations < this.checkpoint) return status;
    this.detector ??= this.detect(this.arena, this.engine.inclusion);
    this.detector.inspect(this.engine, this.iterations, !!status);
    this.doubted = status;
    return undefined;
  }

  private forget(): void {
    this.detector?.close();
    this.detector = this.doubted = undefined;
    this.iterations = 0;
    this.checkpoint = FIRST_INFEASIBILITY_CHECK;
  }

  private adopt(engine: Engine, origin: Origin): void {
    const { settings } = this;
    try {
      if (settings.delay) engine.keepHistory(settings.delay.max, settings.maxIterations);
      if (!engine.plan.plain) {
        if (settings.steps) engine.suggestSteps((block) => givenStep(settings, block, 0));
        engine.loadMetric(origin.metric);
      }
      this.prepare(engine);
    } catch (error) {
      engine.arena.release();
      throw error;
    }
    this.engine?.arena.release();
    this.engine = engine;
    this.origin = origin;
    engine.start(origin);
  }

  private prepare(engine: Engine): void {
    this.stepper = createStepper(engine, this.settings);
    this.slice =
      this.stepper.callsUser || callsUser(engine.inclusion) ? 1 : Math.ceil(SLICE_NANOSECONDS / engine.plan.cost);
  }
}

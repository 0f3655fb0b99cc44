/** An inclusion with the engine that solves it: set up once, then run, updated and run again. */
import { Outcome } from '../../build/bindings.js';
import type { Engine, OutcomeCode, Tested } from '../engine/engine.js';
import type { Change, Finding, MethodName } from '../engine/method.js';
import { hasRunOff } from '../engine/probe.js';
import { callsUser, type Inclusion } from '../inclusion/inclusion.js';
import { systemOf } from '../inclusion/system.js';
import { FIRST_INFEASIBILITY_CHECK, FIRST_REPLAN, SLICE_NANOSECONDS } from '../ir/tuning.js';
import type { Arena } from '../wasm/arena.js';
import { compare } from './compare.js';
import type { Detect, Detector } from './detector.js';
import type { Finish, OpenFinish } from './finish.js';
import { reportPlan } from './notes.js';
import type { Settings, Stepping } from './options.js';
import { allowsEarlyFinish, allowsFinish, idleEngine, planEngine, replanEngine } from './plan.js';
import { bestOf, latestOf, pointsOf } from './points.js';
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

/** The stages that are built on sessions, and so are handed to one. */
export interface Stages {
  /** Left out where the inclusion is known to have a solution. */
  readonly detect?: Detect;
  readonly finish?: OpenFinish;
}

const isWarm = ({ partner }: Origin): boolean => !!partner;

export class Session {
  engine!: Engine;
  /** Since the last restart or update. */
  iterations = 0;
  /** Their rough nanoseconds. */
  spent = 0;
  private warm: boolean;
  private readonly failed = new Set<MethodName>();
  private replanAt = FIRST_REPLAN;
  private lastError = NaN;
  private readonly finish?: Finish;
  private attempt?: ReturnType<Finish['attempt']>;
  /** The engine holds the finish's answer in place of a point of its own. */
  private finished = false;
  /** The finish's proof that there is no solution. */
  private proof?: Finding;
  /** The best point of the methods that have handed over. */
  private best?: Tested;
  private detector?: Detector;
  private checkpoint = FIRST_INFEASIBILITY_CHECK;
  /** How the method ended, kept while the finish and infeasibility detection may overrule it. */
  private ended?: Status;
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
    private readonly stages: Stages = {},
  ) {
    this.origin = origin;
    this.warm = isWarm(origin);
    if (allowsFinish(inclusion, settings)) this.finish = stages.finish?.(arena, inclusion);
    this.adopt(this.finishLeads ? idleEngine(arena, inclusion) : this.plan(inclusion), origin);
  }

  /** Starts again from `origin`, in the metric reached so far. */
  restart(origin: Origin): void {
    this.attempt?.return(undefined);
    this.finish?.restart();
    this.resume(origin);
  }

  private resume(origin: Origin): void {
    this.origin = origin;
    // A stepper that awaits resolvents holds calls that belong to the old run.
    if (this.settings.apart) this.prepare(this.engine);
    this.engine.start(origin);
    this.forget();
  }

  /** Takes new data, and starts again from the latest point. If it throws, the session is of no further use. */
  update(inclusion: Inclusion): void {
    const { engine } = this;
    // Do not reuse the iterates or the metric of a problem without a solution, since they have diverged. Algorithm 2
    // must also start again from its anchor.
    const afresh = this.finding || engine.plan.anchored;
    const change = afresh ? undefined : compare(engine.inclusion, inclusion);
    const origin = afresh ? this.origin : this.position();
    this.attempt?.return(undefined);
    this.finish?.restart(inclusion, change);
    if (change && this.revise(inclusion, change)) return this.resume(origin);
    const fits = origin.point.length === inclusion.n + inclusion.m;
    this.warm = fits && isWarm(origin);
    this.failed.clear();
    this.adopt(
      this.finishLeads ? idleEngine(this.arena, inclusion) : this.plan(inclusion),
      fits
        ? { ...origin, metric: afresh || engine.plan.method.lean ? undefined : engine.saveMetric() }
        : { point: new Float64Array(inclusion.n + inclusion.m) },
    );
    this.forget();
  }

  /** Iterates until there is a status or `watch` has a limit. The finish's and the detector's work is not counted. */
  *run(watch: Watch, tolerance: number): Task<Status> {
    for (;;) {
      const before = this.iterations;
      let status = this.conclusion(tolerance) ?? this.limit(watch);
      if (!status) this.proceed(watch.allowance, tolerance);
      status ??= this.conclusion(tolerance);
      if (status === this.ended && !this.attempt) this.ended = undefined;
      const { engine } = this;
      watch.count(this.iterations - before, !!status, (iteration) =>
        progressOf(engine.inclusion, iteration, engine.measure()),
      );
      if (status) return status;
      yield this.stepper.pending;
    }
  }

  /** Takes one slice of at most `count` iterations, with no finish and no search for a certificate. */
  advance(count: number, tolerance: number): Status | undefined {
    if (this.engine.plan.method.idle) this.adopt(this.plan(this.engine.inclusion), this.position());
    else if (this.finished) this.engine.start();
    this.finished = false;
    if (this.iterations === this.replanAt) {
      this.handOver(this.growth());
      this.replanAt *= 2;
    }
    const { engine } = this;
    const before = engine.iterations;
    engine.tolerance = tolerance;
    try {
      return statusOf(this.stepper.advance(Math.min(this.slice, count, this.replanAt - this.iterations)));
    } finally {
      this.iterations += engine.iterations - before;
      this.spent += (engine.iterations - before) * engine.plan.cost;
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
    const { engine, finding } = this;
    const plan = reportPlan(
      engine,
      this.settings,
      this.iterations,
      this.finished && !this.spent ? 'active-set' : undefined,
    );
    const { answer, measures, resume, state } = pointsOf(engine, status, this.origin, this.best);
    return { status, iterations, measures, plan, resume, answer, state, finding };
  }

  private get finishLeads(): boolean {
    return !!this.finish?.leads && allowsEarlyFinish(this.settings);
  }

  private plan(inclusion: Inclusion): Engine {
    return planEngine(this.arena, inclusion, this.settings, { warm: this.warm, failed: this.failed });
  }

  private get finding(): Finding | undefined {
    return this.proof ?? this.detector?.finding;
  }

  /** The status that a certificate or the finish proves. Otherwise the method's own, once both have had their turn. */
  private conclusion(tolerance: number): Status | undefined {
    const { finding } = this;
    if (finding) return finding.point ? 'unbounded' : 'infeasible';
    if (this.finished && tolerance) return 'solved';
    return this.attempt || this.detector?.busy ? undefined : this.ended;
  }

  /** The finish takes no iterations, so only the clock and the signal cut it short. What was solved then stays so. */
  private limit(watch: Watch): Status | undefined {
    if (!this.attempt) return watch.limit();
    const status = watch.interruption();
    return status && this.ended === 'solved' ? 'solved' : status;
  }

  /** One slice of whichever comes next: the finish, the search for a certificate, or the method. */
  private proceed(count: number, tolerance: number): void {
    const finish = tolerance ? this.finish : undefined;
    // A Newton-type method's points are of use to the finish only at its end.
    const early = finish && allowsEarlyFinish(this.settings) && !this.engine.plan.method.newtonType;
    const finishAt = early ? finish.dueAt : Infinity;
    if (!this.attempt && this.detector?.busy) return this.detector.step();
    if (!this.attempt && finish && finishAt <= this.iterations) this.attempt = finish.attempt(this);
    if (this.attempt) return this.continueFinish(this.attempt, tolerance);
    const watched = !!this.stages.detect && !!tolerance;
    while (this.checkpoint <= this.iterations) this.checkpoint *= 2;
    const stop = Math.min(watched ? this.checkpoint : Infinity, finishAt);
    this.ended = this.advance(Math.min(count, stop - this.iterations), tolerance);
    if (!this.ended) return watched && this.iterations === this.checkpoint ? this.inspect(false) : undefined;
    const suspicion = this.ended === 'stalled' && watched && this.engine.workspace.suspicion?.();
    if (suspicion) this.openDetector()?.verify(suspicion);
    if (this.finding || !tolerance || this.isFinal(this.ended)) return;
    if (finish) this.continueFinish((this.attempt = finish.attempt(this, this.ended)), tolerance);
    else this.follow();
  }

  /** Whether the method's answer is exact already, or the problem is beyond any method. */
  private isFinal(ended: Status): boolean {
    return ended === 'solved' ? this.engine.measure().exact : !!this.engine.workspace.hopeless?.();
  }

  private continueFinish(attempt: ReturnType<Finish['attempt']>, tolerance: number): void {
    // An attempt that throws is over.
    this.attempt = undefined;
    const { done, value } = attempt.next();
    if (!done) return void (this.attempt = attempt);
    this.engine.tolerance = tolerance;
    if (value && 'finding' in value) this.proof = value.finding;
    else this.finished = !!value && this.engine.adoptExact(value.answer);
    if (!this.finished && !this.proof) return this.ended && this.follow();
    this.ended = undefined;
    // The finish counts as an iteration where there was no other.
    this.iterations ||= 1;
  }

  /** After the method has ended: another may take over, or infeasibility may explain the end. */
  private follow(): void {
    if (this.ended === 'solved') return hasRunOff(this.engine) ? this.inspect(true) : undefined;
    this.failed.add(this.engine.plan.method.name);
    if (this.handOver()) this.ended = undefined;
    else this.inspect(true);
  }

  /** How the errors of a factorised run have changed since the last checkpoint. At the first they say nothing yet. */
  private growth(): number {
    const { engine, lastError } = this;
    if (!engine.plan.method.factorised || engine.iterations <= FIRST_REPLAN) return 1;
    const { primal, dual, gap } = engine.measure();
    this.lastError = Math.cbrt((primal + Number.EPSILON) * (dual + Number.EPSILON) * (gap + Number.EPSILON));
    return this.lastError / lastError || 1;
  }

  private handOver(growth = 1): boolean {
    const next = replanEngine(this.arena, this, this.settings, { warm: this.warm, failed: this.failed }, growth);
    if (!next) return false;
    const latest = latestOf(this.engine, this.origin);
    this.best = bestOf(this.engine, latest, this.best);
    const { answer, measures } = this.failed.has(this.engine.plan.method.name) ? this.best : latest;
    this.adopt(next, measures.merit < Infinity ? answer : this.origin);
    return true;
  }

  private inspect(last: boolean): void {
    this.openDetector()?.inspect(this.engine, this.iterations, last);
  }

  private openDetector(): Detector | undefined {
    return (this.detector ??= this.stages.detect?.(this.arena, this.engine.inclusion));
  }

  /** Gives the engine new data of the same structure. False, with the engine as it was, if it cannot take them. */
  private revise(inclusion: Inclusion, change: Change): boolean {
    const { engine } = this;
    const { method, plain, factor } = engine.plan;
    if (this.finishLeads || method.idle) {
      // Its scales serve only as floors in the test of an exact answer, so the old ones will do.
      const stays = this.finishLeads && !!method.idle && !change.matrices;
      if (stays) engine.install(inclusion);
      return stays;
    }
    if (plain || (method.newtonType && !engine.workspace.revise)) return false;
    const before = engine.inclusion;
    engine.install(inclusion);
    const reloads = (): boolean => {
      const system = systemOf(inclusion);
      return !!system && !!factor?.reload(system);
    };
    if (
      !(method.newtonType ? engine.workspace.revise?.(inclusion, change) : !change.matrices || !factor || reloads())
    ) {
      engine.install(before);
      return false;
    }
    engine.revise(change.operators, change.matrices);
    this.prepare(engine);
    return true;
  }

  private forget(): void {
    this.detector?.close();
    this.attempt = this.detector = this.ended = this.proof = this.best = undefined;
    this.finished = false;
    this.failed.clear();
    this.warm = isWarm(this.origin);
    this.iterations = this.spent = 0;
    this.checkpoint = FIRST_INFEASIBILITY_CHECK;
    this.replanAt = FIRST_REPLAN;
    this.lastError = NaN;
  }

  private adopt(engine: Engine, origin: Origin): void {
    const { settings } = this;
    try {
      if (settings.delay) engine.keepHistory(settings.delay.max, settings.maxIterations);
      if (!engine.plan.plain && !engine.plan.method.lean) {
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

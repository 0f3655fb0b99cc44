/** An inclusion with the engine that solves it: set up once, then run, updated and run again. */
import { Order, Outcome } from '../../build/bindings.js';
import { blocksOf, callsUser, type Inclusion } from '../inclusion/inclusion.js';
import type { Arena } from '../wasm/arena.js';
import type { Engine, OutcomeCode } from '../wasm/engine.js';
import { compare } from './compare.js';
import { SLICE } from './defaults.js';
import type { Settings } from './options.js';
import { buildEngine, factorisedPlan, planEngine, systemOf } from './plan.js';
import { type Ending, progressOf, type Status } from './result.js';
import type { Origin } from './start.js';
import { createStepper, type Stepper } from './stepper.js';
import { givenStep } from './steps.js';
import type { Task } from './task.js';
import type { Watch } from './watch.js';

/** A run on products alone first considers a factorisation after this many iterations, then at each fourfold. */
const FIRST_REPLAN = 500;

function statusOf(outcome: OutcomeCode): Status | undefined {
  if (outcome === Outcome.Running) return undefined;
  return outcome === Outcome.Solved ? 'solved' : outcome === Outcome.Stalled ? 'stalled' : 'diverged';
}

export class Session {
  engine!: Engine;
  private stepper!: Stepper;
  /** The most iterations between two looks at the limits. */
  private slice = 1;
  /** Where the engine was started, until it has a point of its own. */
  private origin: Origin;

  constructor(
    private readonly arena: Arena,
    inclusion: Inclusion,
    private readonly settings: Settings,
    origin: Origin,
  ) {
    this.origin = origin;
    this.adopt(planEngine(arena, inclusion, settings), origin);
  }

  /** Starts again from `origin`, in the metric reached so far. */
  restart(origin: Origin): void {
    this.origin = origin;
    this.engine.start(origin);
  }

  /** Takes new data, and starts again from the latest point. If it throws, the session is as it was. */
  update(inclusion: Inclusion): void {
    const { engine } = this;
    const change = compare(engine.inclusion, inclusion);
    const origin = this.position();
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
      fits ? { ...origin, tuning: engine.tuning() } : { point },
    );
  }

  /** Iterates until the engine has a verdict or `watch` a limit. */
  *run(watch: Watch, tolerance: number): Task<Status> {
    for (let replanAt = FIRST_REPLAN; ;) {
      const limit = watch.limit();
      const { engine } = this;
      let status = limit;
      const before = engine.iterations;
      if (!limit) {
        while (replanAt <= before) replanAt *= 4;
        engine.tolerance = tolerance;
        status = statusOf(this.stepper.advance(Math.min(this.slice, watch.allowance, replanAt - before)));
      }
      watch.count(engine.iterations - before, !!status, (iteration) =>
        progressOf(engine.inclusion, iteration, engine.measure()),
      );
      if (status) return status;
      if (engine.iterations === replanAt) this.replan();
      yield this.stepper.pending;
    }
  }

  /** The state from which another run would take up. */
  position(): Origin {
    const { engine } = this;
    if (!engine.iterations) return this.origin;
    if (engine.plan.plain) return { point: engine.state() };
    engine.measure();
    const answer = engine.answer();
    return answer.point.every(Number.isFinite) && answer.partner.every(Number.isFinite) ? answer : this.origin;
  }

  ending(status: Status, iterations: number): Ending {
    const { engine } = this;
    const { factor, plain } = engine.plan;
    const plan = { coupling: factor ? 'factorized' : 'products', factorizations: engine.factorisations } as const;
    if (!engine.iterations) {
      const { point, partner = new Float64Array(point.length), tuning } = this.origin;
      const measures = { primal: Infinity, dual: Infinity, gap: Infinity, objective: NaN };
      return {
        status,
        iterations,
        measures,
        plan,
        resume: { point: point.slice(), partner: partner.slice(), ...tuning },
      };
    }
    const measures = engine.measure();
    const resume = { ...engine.answer(), ...(!plain && engine.tuning()) };
    return { status, iterations, measures, plan, resume, state: plain ? engine.state() : undefined };
  }

  /** Switches to a factorisation once products alone have cost as much as it would. */
  private replan(): void {
    const { inclusion, plan, iterations } = this.engine;
    if (plan.order !== Order.Sequential || this.settings.factorize === false) return;
    const engine = buildEngine(this.arena, inclusion, (arena) =>
      factorisedPlan(arena, inclusion, false, iterations * plan.cost),
    );
    if (engine) this.adopt(engine, this.position());
  }

  private adopt(engine: Engine, origin: Origin): void {
    const { settings } = this;
    try {
      if (settings.delay) engine.keepHistory(Math.min(settings.delay.max, settings.maxIterations));
      if (engine.plan.plain && settings.nearest) engine.anchorAtStart();
      if (!engine.plan.plain) {
        for (const block of settings.steps ? blocksOf(engine.inclusion) : []) {
          const step = givenStep(settings, block, 0);
          if (step) engine.suggestStep(block, step);
        }
        engine.tune(origin.tuning);
      }
      this.prepare(engine);
    } catch (error) {
      engine.arena.release();
      throw error;
    }
    this.engine?.arena.release();
    this.engine = engine;
    this.restart(origin);
  }

  private prepare(engine: Engine): void {
    this.stepper = createStepper(engine, this.settings);
    this.slice = this.stepper.callsUser || callsUser(engine.inclusion) ? 1 : Math.ceil(SLICE / engine.plan.cost);
  }
}

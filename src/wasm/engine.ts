/** A handle on one engine in Wasm memory. Everything that goes in or comes out is a copy. */
import {
  AndersonLayout,
  EngineLayout,
  GraphLayout,
  MetricLayout,
  Order,
  Outcome,
  Role,
  VerdictLayout,
} from '../../build/bindings.js';
import type { Factor } from '../factor/system.js';
import { type Block, blocksOf, type Forward, type Inclusion } from '../inclusion/inclusion.js';
import type { Arena } from './arena.js';
import type { Core } from './core.js';
import { allocateEngine, type Shape } from './layout.js';
import { Library } from './library.js';
import { installProblem } from './problem.js';

export type OutcomeCode = (typeof Outcome)[keyof typeof Outcome];

/** How an inclusion is to be solved. */
export interface Plan extends Shape {
  /** Sweeps of equilibration. */
  readonly sweeps: number;
  /** The weights of the rows that they start from, if not 1. */
  readonly rowWeights?: Float64Array;
  readonly factor?: Factor;
  /** Rough nanoseconds for an iteration, from operation counts. */
  readonly cost: number;
}

/** A point of the graph, flat: (a, e*) and its partner (g, b). */
export interface GraphPoint {
  readonly point: Float64Array;
  readonly partner?: Float64Array;
}

/** What a run has learnt about the metric. */
export interface Tuning {
  readonly balance: number;
  /** The weights, when they were adapted one by one. */
  readonly weights?: Float64Array;
}

export interface Measures {
  readonly primal: number;
  readonly dual: number;
  readonly gap: number;
  readonly objective: number;
}

/** An affine operator whose matrix, if any, can go into a factorisation. */
export function isAbsorbable({ op: { affine } }: Forward): boolean {
  return !!affine && (!affine.matrix || !!affine.matrix.entries);
}

const ENGINE = EngineLayout.fields;
const METRIC = MetricLayout.fields;
const VERDICT = VerdictLayout.fields;

export class Engine {
  readonly core: Core;
  readonly at: number;
  private readonly metric: number;
  private readonly verdict: number;
  private readonly library: Library;
  private history = 0;
  private historyLength = 0;
  private lags = 0;

  /** The engine owns `arena`, which also holds the plan's factor. */
  constructor(
    readonly arena: Arena,
    public inclusion: Inclusion,
    readonly plan: Plan,
  ) {
    const core = (this.core = arena.core);
    this.library = new Library(arena);
    this.at = allocateEngine(arena, inclusion, plan, plan.factor?.at ?? 0);
    this.metric = core.get(this.at, ENGINE.metric);
    this.verdict = core.get(this.at, ENGINE.verdict);
    this.install(inclusion);
    const rows = core.doubles(core.get(this.metric, METRIC.base) + 8 * inclusion.n, inclusion.m);
    if (plan.rowWeights) rows.set(plan.rowWeights);
    else rows.fill(1);
    core.exports.survey(this.at, plan.sweeps);
  }

  get size(): number {
    return this.inclusion.n + this.inclusion.m;
  }

  get iterations(): number {
    return this.core.get(this.at, ENGINE.iterations);
  }

  get factorisations(): number {
    const graph = this.core.get(this.at, ENGINE.graph);
    return graph && this.core.get(graph, GraphLayout.fields.factorisations);
  }

  /** Takes new data for an inclusion of the same structure. The plan's factor must follow before `revise`. */
  install(inclusion: Inclusion): void {
    const { order, plain } = this.plan;
    const roleOf = (forward: Forward): 0 | 1 | 2 => {
      if (order >= Order.Lifted && isAbsorbable(forward)) return Role.Absorbed;
      return plain && forward.cocoercive ? Role.Cocoercive : Role.Lipschitz;
    };
    const problem = this.library.publish((arena, locate) => installProblem(arena, inclusion, locate, roleOf));
    this.inclusion = inclusion;
    this.core.set(this.at, ENGINE.problem, problem);
    this.core.set(this.verdict, VERDICT.minimisation, +(inclusion.objectiveOffset !== undefined));
  }

  revise(operatorsChanged: boolean, matricesChanged: boolean): void {
    this.core.exports.revise(this.at, +operatorsChanged, +matricesChanged);
  }

  /** Sets the first metric: from the survey, or from an earlier run. */
  tune(tuning?: Tuning): void {
    const { core } = this;
    const weights = this.plan.order >= Order.Lifted ? tuning?.weights : undefined;
    if (tuning) core.set(this.metric, METRIC.balance, tuning.balance);
    if (weights) core.setDoubles(core.get(this.metric, METRIC.weights), weights);
    core.exports.initialWeights(this.at, +!!weights);
  }

  tuning(): Tuning {
    const balance = this.core.get(this.metric, METRIC.balance);
    return this.plan.order >= Order.Lifted ? { balance, weights: this.read(this.metric, METRIC.weights) } : { balance };
  }

  /**
   * Sets the first balance of an adaptive metric to the geometric mean of what the blocks' steps ask for, each within
   * a millionfold of the survey's.
   */
  suggestSteps(stepOf: (block: Block) => number | undefined): void {
    const { core, metric } = this;
    const first = core.get(metric, METRIC.firstBalance);
    const balances = blocksOf(this.inclusion).flatMap((block) => {
      const step = stepOf(block);
      if (!step) return [];
      const [base] = core.doubles(core.get(metric, METRIC.base) + 8 * block.offset, 1);
      return Math.min(Math.max((block.part === 'v' ? step : 1 / step) / base, first / 1e6), first * 1e6);
    });
    const mean = balances.reduce((product, balance) => product * balance ** (1 / balances.length), 1);
    if (balances.length) core.set(metric, METRIC.balance, mean);
  }

  setStep(block: Block, step: number): void {
    this.core.exports.setStep(this.at, block.index, step);
  }

  set relaxation(value: number) {
    const { core, at } = this;
    // Steps of different lengths make no history for acceleration.
    if (value !== core.get(at, ENGINE.relaxation))
      core.set(core.get(at, ENGINE.anderson), AndersonLayout.fields.seen, 0);
    core.set(at, ENGINE.relaxation, value);
  }

  set tolerance(value: number) {
    this.core.set(this.verdict, VERDICT.tolerance, value);
  }

  /** 1/(4α), for the paper's iteration. */
  set slack(value: number) {
    this.core.set(this.at, ENGINE.slack, value);
  }

  /** Switches to Algorithm 2. */
  anchorAtStart(): void {
    this.core.set(this.at, ENGINE.start, this.arena.doubles(this.size));
  }

  /** Starts a run: from `from`, or else from the point last judged. */
  start(from?: GraphPoint): void {
    const { core } = this;
    if (from) core.setDoubles(core.get(this.verdict, VERDICT.point), from.point);
    if (from?.partner) core.setDoubles(core.get(this.verdict, VERDICT.partner), from.partner);
    core.exports.startRun(this.at, +(!from || !!from.partner));
  }

  /** At most `count` iterations with every block active. */
  run(count: number): OutcomeCode {
    return this.core.exports.run(this.at, count) as OutcomeCode;
  }

  /** The point a of a sequential run: its latest, or else the one that its first iteration will give. */
  preview(): Float64Array {
    if (!this.iterations) this.core.exports.sweepPrimal(this.at, 0);
    return this.read(this.at, ENGINE.point);
  }

  /** Makes room to remember the states of `lags` earlier iterations, or as many as a run of `iterations` has. */
  keepHistory(lags: number, iterations: number): void {
    const length = Math.min(lags, iterations) + 1;
    const history = this.arena.doubles(length * this.size);
    if (this.history) this.core.setDoubles(history, this.core.doubles(this.history, this.historyLength * this.size));
    this.history = history;
    this.historyLength = length;
    this.lags = lags;
  }

  /** Remembers the present state, for blocks that will read it late. */
  remember(): void {
    const { lags, historyLength, iterations } = this;
    // A solver that is run again may outlast the limit that it was made with.
    if (iterations === historyLength && historyLength <= lags) this.keepHistory(lags, 2 * iterations);
    this.core.setDoubles(this.pastState(0), this.core.doubles(this.core.get(this.at, ENGINE.state), this.size));
  }

  /** Judges the latest point. It has no effect on the run. */
  measure(): Measures {
    const { core, verdict } = this;
    core.exports.assess(this.at);
    return {
      primal: core.get(verdict, VERDICT.primal),
      dual: core.get(verdict, VERDICT.dual),
      gap: core.get(verdict, VERDICT.gap),
      objective: core.get(verdict, VERDICT.objective) + (this.inclusion.objectiveOffset ?? NaN),
    };
  }

  /** The point last judged. */
  answer(): Required<GraphPoint> {
    const { core, verdict, size } = this;
    const both = new Float64Array(2 * size);
    both.set(core.doubles(core.get(verdict, VERDICT.point), size));
    both.set(core.doubles(core.get(verdict, VERDICT.partner), size), size);
    return { point: both.subarray(0, size), partner: both.subarray(size) };
  }

  /** U, in the parallel order. */
  state(): Float64Array {
    return this.read(this.at, ENGINE.state);
  }

  private read(record: number, field: number): Float64Array {
    return this.core.doubles(this.core.get(record, field), this.size).slice();
  }

  /** The address of the state of `lag` iterations ago. */
  pastState(lag: number): number {
    return this.history + 8 * this.size * ((this.iterations - lag) % this.historyLength);
  }
}

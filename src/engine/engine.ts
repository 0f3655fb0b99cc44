/** A handle on one engine in Wasm memory. Everything that goes in or comes out is a copy. */
import {
  AndersonLayout,
  CandidateLayout,
  EngineLayout,
  MetricLayout,
  Outcome,
  Role,
  TerminationLayout,
} from '../../build/bindings.js';
import { type Block, blocksOf, type Forward, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import type { Arena } from '../wasm/arena.js';
import type { Core } from '../wasm/core.js';
import { allocateEngine } from './layout.js';
import { Library } from './library.js';
import type { Plan, Workspace } from './method.js';
import { installProblem } from './problem.js';

export type OutcomeCode = (typeof Outcome)[keyof typeof Outcome];

/** A point of the graph, flat: (a, e*) and its partner (g, b). */
export interface GraphPoint {
  readonly point: Float64Array;
  readonly partner?: Float64Array;
}

/** What a run has learnt about the metric. */
export interface SavedMetric {
  /** The primal weight, under the name by which results are stored. */
  readonly balance: number;
  /** The weights, when they were adapted one by one. */
  readonly weights?: Float64Array;
}

export interface Measures {
  readonly primal: number;
  readonly dual: number;
  readonly gap: number;
  readonly objective: number;
  /** The lower, the better the point. */
  readonly merit: number;
  /** The point is claimed to be right to rounding. */
  readonly exact: boolean;
}

export interface Tested {
  readonly answer: Required<GraphPoint>;
  readonly measures: Measures;
}

const ENGINE = EngineLayout.fields;
const METRIC = MetricLayout.fields;
const CANDIDATE = CandidateLayout.fields;
const TERMINATION = TerminationLayout.fields;

/** What the termination test has left in its record. */
export function measuresAt(core: Core, at: number, objectiveOffset: number | undefined, exact: boolean): Measures {
  return {
    primal: core.get(at, TERMINATION.primal),
    dual: core.get(at, TERMINATION.dual),
    gap: core.get(at, TERMINATION.gap),
    objective: core.get(at, TERMINATION.objective) + (objectiveOffset ?? NaN),
    merit: core.get(at, TERMINATION.merit),
    exact,
  };
}

export class Engine {
  readonly core: Core;
  readonly at: number;
  private readonly metric: number;
  private readonly candidate: number;
  private readonly termination: number;
  readonly workspace: Workspace;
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
    this.workspace = plan.method.allocate(arena, inclusion, plan);
    this.at = this.workspace.at;
    allocateEngine(arena, this.at, inclusion, plan);
    this.metric = core.get(this.at, ENGINE.metric);
    this.candidate = core.get(this.at, ENGINE.candidate);
    this.termination = core.get(this.at, ENGINE.termination);
    this.install(inclusion);
    const rows = core.doubles(core.get(this.metric, METRIC.base) + 8 * inclusion.n, inclusion.m);
    if (plan.rowWeights) rows.set(plan.rowWeights);
    else rows.fill(1);
    core.exports.equilibrate(this.at, plan.sweeps);
  }

  get size(): number {
    return this.inclusion.n + this.inclusion.m;
  }

  get iterations(): number {
    return this.core.get(this.at, ENGINE.iterations);
  }

  get factorisations(): number {
    return this.workspace.factorisations?.() ?? 0;
  }

  /** Takes new data for an inclusion of the same structure. The plan's factor must follow before `revise`. */
  install(inclusion: Inclusion): void {
    const { method, plain } = this.plan;
    const roleOf = (forward: Forward): 0 | 1 | 2 => {
      if (method.factorised && isAbsorbable(forward)) return Role.Absorbed;
      return plain && forward.cocoercive ? Role.Cocoercive : Role.Lipschitz;
    };
    const problem = this.library.publish((arena, locate) => {
      this.workspace.install?.(arena, inclusion, locate);
      return installProblem(arena, inclusion, locate, roleOf);
    });
    this.inclusion = inclusion;
    this.core.set(this.at, ENGINE.problem, problem);
  }

  revise(operatorsChanged: boolean, matricesChanged: boolean): void {
    this.core.exports.revise(this.at, +operatorsChanged, +matricesChanged);
  }

  /** Sets the first metric: from equilibration, or from an earlier run. */
  loadMetric(saved?: SavedMetric): void {
    const { core } = this;
    const weights = this.plan.method.factorised ? saved?.weights : undefined;
    if (saved) core.set(this.metric, METRIC.primalWeight, saved.balance);
    if (weights) core.setDoubles(core.get(this.metric, METRIC.weights), weights);
    core.exports.initialWeights(this.at, +!!weights);
  }

  saveMetric(): SavedMetric {
    const balance = this.core.get(this.metric, METRIC.primalWeight);
    return this.plan.method.factorised ? { balance, weights: this.read(this.metric, METRIC.weights) } : { balance };
  }

  /**
   * Sets the first primal weight of an adaptive metric to the geometric mean of what the blocks' steps ask for, each within
   * a millionfold of the ratio of the data.
   */
  suggestSteps(stepOf: (block: Block) => number | undefined): void {
    const { core, metric } = this;
    const first = core.get(metric, METRIC.dataRatio);
    const estimates = blocksOf(this.inclusion).flatMap((block) => {
      const step = stepOf(block);
      if (!step) return [];
      const [base] = core.doubles(core.get(metric, METRIC.base) + 8 * block.offset, 1);
      return Math.min(Math.max((block.part === 'v' ? step : 1 / step) / base, first / 1e6), first * 1e6);
    });
    const mean = estimates.reduce((product, estimate) => product * estimate ** (1 / estimates.length), 1);
    if (estimates.length) core.set(metric, METRIC.primalWeight, mean);
  }

  setStep(block: Block, step: number): void {
    this.core.exports.setStep(this.at, block.index, step);
  }

  set relaxation(value: number) {
    const { core, at } = this;
    // Anderson acceleration assumes one fixed map, so a new relaxation clears its history.
    if (value !== core.get(at, ENGINE.relaxation))
      core.set(core.get(at, ENGINE.anderson), AndersonLayout.fields.seen, 0);
    core.set(at, ENGINE.relaxation, value);
  }

  set tolerance(value: number) {
    this.core.set(this.termination, TERMINATION.tolerance, value);
  }

  /** Starts a run: from `from`, or else from the point last tested. */
  start(from?: GraphPoint): void {
    const { core } = this;
    if (from) core.setDoubles(core.get(this.candidate, CANDIDATE.point), from.point);
    if (from?.partner) core.setDoubles(core.get(this.candidate, CANDIDATE.partner), from.partner);
    core.exports.startRun(this.at, +(!from || !!from.partner));
  }

  /** At most `count` iterations with every block active. */
  run(count: number): OutcomeCode {
    return this.core.exports.run(this.at, count) as OutcomeCode;
  }

  /** Whether the method can report its primal point a without running the termination test. */
  get previews(): boolean {
    return !!this.workspace.preview;
  }

  /** The method's latest point a, or before any iteration the one that the first will give. */
  preview(): Float64Array {
    const at = this.workspace.preview?.(!this.iterations);
    return at ? this.core.doubles(at, this.size).slice() : this.answer().point;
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

  /** Tests the latest point. It has no effect on the run. */
  measure(): Measures {
    this.core.exports.assess(this.at);
    const exact = !!this.core.get(this.candidate, CANDIDATE.exact);
    return measuresAt(this.core, this.termination, this.inclusion.objectiveOffset, exact);
  }

  /** The best point among those that the run has tested and found wanting, if it is better than `merit`. */
  betterThan(merit: number): Tested | undefined {
    const { core, at, size } = this;
    if (!core.get(at, ENGINE.bestAt) || core.get(at, ENGINE.bestMerit) >= merit) return undefined;
    const both = core.doubles(core.get(at, ENGINE.best), 2 * size).slice();
    return {
      answer: { point: both.subarray(0, size), partner: both.subarray(size) },
      measures: measuresAt(core, core.get(at, ENGINE.bestTest), this.inclusion.objectiveOffset, false),
    };
  }

  /** Tests an exact answer from elsewhere. If it passes it is the latest point, and the method must be started anew. */
  adoptExact({ point, partner }: Required<GraphPoint>): boolean {
    const { core, candidate } = this;
    core.setDoubles(core.get(candidate, CANDIDATE.point), point);
    core.setDoubles(core.get(candidate, CANDIDATE.partner), partner);
    return !!core.exports.assessExact(this.at);
  }

  /** The point last tested. */
  answer(): Required<GraphPoint> {
    const { core, candidate, size } = this;
    const both = new Float64Array(2 * size);
    both.set(core.doubles(core.get(candidate, CANDIDATE.point), size));
    both.set(core.doubles(core.get(candidate, CANDIDATE.partner), size), size);
    return { point: both.subarray(0, size), partner: both.subarray(size) };
  }

  /** U, for a method whose state is (x, v). */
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

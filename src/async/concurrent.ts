/** Iterates while calls of resolvents are pending, using each result as it arrives. */
import { Outcome } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import type { Block, Unit } from '../inclusion/inclusion.js';
import { depthOfCut } from '../schedules/activation.js';
import { type Activation, lanesOf } from '../schedules/replay.js';
import type { Lane } from '../schedules/schedule.js';
import { Stepper } from '../solver/stepper.js';
import { DELAY_MARGIN, STALE_ITERATIONS_PER_ROUND } from '../workers/tuning.js';
import { Calls, type Context } from './calls.js';
import type { AsyncSettings } from './options.js';

export class ConcurrentStepper extends Stepper {
  private readonly calls: Calls;
  readonly record?: Activation[][];
  private readonly maxDelay: number;
  /** The lanes of each unit. Every awaited resolvent has one of its own, so that it holds up no other. */
  private readonly lanes = new Map<Lane, Lane[]>();
  /** The lanes that have read a state and not been taken in, with the iteration of that state. */
  private readonly started = new Map<Lane, number>();
  /** The iteration whose blocks have been started but whose results have not been taken in. */
  private opened = -1;
  /** Iterations since the last new result. */
  private staleIterations = 0;

  constructor(
    engine: Engine,
    settings: AsyncSettings,
    private readonly context: Context,
  ) {
    super(engine, settings);
    this.calls = new Calls(engine, context);
    const { remote } = this.calls;
    this.blockwise ||= remote.size > 0 || !!settings.record;
    this.maxDelay = settings.delay ? 0 : (settings.maxDelay ?? remote.size + DELAY_MARGIN);
    if (settings.record) this.record = [];
    const awaited = ({ blocks }: Unit): number[] => [...blocks.keys()].filter((part) => remote.has(blocks[part]));
    for (const unit of this.blockwise ? engine.inclusion.units : [])
      this.lanes.set(unit, lanesOf(unit, this.maxDelay ? awaited(unit).slice(1) : []));
  }

  get waiting(): Block[] {
    return this.calls.waiting;
  }

  override advance(count: number): OutcomeCode {
    if (!this.blockwise) return super.advance(count);
    const n = this.engine.iterations;
    if (this.opened !== n) {
      const chosen = this.chooser.at(n);
      const lanes = this.chooser.due ? chosen : chosen.flatMap((unit) => this.lanes.get(unit) as Lane[]);
      const idle = lanes.filter((lane) => !this.started.has(lane));
      for (const lane of idle) this.started.set(lane, n);
      this.open(idle, n);
      this.opened = n;
    }
    const due = this.due(n);
    this.pending = due ? undefined : this.context.supervisor.nextEvent();
    return due ? this.takeIn(due, n) : Outcome.Running;
  }

  protected override resolve(block: Block): void {
    this.calls.start(block);
  }

  /** The lanes that iteration `n` takes in; undefined while it has to wait. */
  private due(n: number): readonly Lane[] | undefined {
    const { calls, started } = this;
    const isPending = ({ blocks }: Lane): boolean => blocks.some((block) => calls.isPending(block));
    const fixed = this.chooser.due?.(n);
    if (fixed) return fixed.some(isPending) ? undefined : fixed;
    const due: Lane[] = [];
    for (const lanes of this.lanes.values()) {
      for (const lane of lanes) {
        const since = started.get(lane);
        if (since === undefined) continue;
        if (!isPending(lane)) due.push(lane);
        // Iteration 0 needs a point from every block.
        else if (n === 0 || n - since >= this.maxDelay) return undefined;
      }
    }
    if (!due.length) return undefined;
    const progressing =
      (this.staleIterations + 1) * calls.remote.size <= STALE_ITERATIONS_PER_ROUND && depthOfCut(this.engine) > 0;
    return calls.idle || calls.arrived || progressing ? due : undefined;
  }

  private takeIn(lanes: readonly Lane[], n: number): OutcomeCode {
    const { calls, started } = this;
    let fresh = calls.idle;
    this.record?.push(
      lanes.map((lane) => {
        const { name, part } = lane;
        return { name, lag: n - (started.get(lane) as number), ...(part !== undefined && { part }) };
      }),
    );
    for (const lane of lanes) {
      for (const block of lane.blocks) if (calls.collect(block)) fresh = true;
      started.delete(lane);
    }
    this.opened = -1;
    this.staleIterations = fresh ? 0 : this.staleIterations + 1;
    return this.close(lanes, n);
  }
}

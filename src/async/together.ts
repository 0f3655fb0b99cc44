/**
 * Takes the iterations of a blocking solve, with any method, while resolvents return promises. Wasm cannot wait, so an
 * iteration is run until its sweep over the blocks has made every call, undone, and run again with their answers.
 */
import { Outcome } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import type { Block } from '../inclusion/inclusion.js';
import { isPromise } from '../input/data.js';
import type { Callback } from '../ir/kernel.js';
import type { Settings } from '../solver/options.js';
import { Stepper } from '../solver/stepper.js';
import { callAtOnce, callLater, type Context } from './calls.js';
import { intercept } from './intercept.js';
import { SWEEPS_TO_JUDGE, UNEVEN_WAIT, UNEVEN_WASTE } from './tuning.js';

/** Thrown through Wasm to leave an iteration. */
const SUSPENDED = new Error();

export class TogetherStepper extends Stepper {
  /** The calls of this iteration in their order, and how many of them its present run has made. */
  private calls: { block: Block; answer?: Float64Array }[] = [];
  private made = -1;
  private undo?: () => void;
  /** The blocks with calls, in the order of a sweep. */
  private readonly remote: Block[];
  /** Milliseconds spent on each block's calls, and on waiting for the last call of each sweep. */
  private readonly latencies = new Map<Block, number>();
  private waited = 0;
  private sweeps = 0;

  /** `onUneven` is told when waiting for all blocks has come to cost far more than any one of them does. */
  constructor(
    engine: Engine,
    settings: Settings,
    private readonly context: Context,
    private readonly onUneven?: () => void,
  ) {
    super(engine, settings);
    this.remote = [...intercept(engine, this.handle.bind(this))];
  }

  /** The blocks whose answers have not come. */
  get waiting(): Block[] {
    return this.calls.flatMap(({ block, answer }) => (answer ? [] : block));
  }

  override advance(count: number): OutcomeCode {
    if (!this.remote.length) return super.advance(count);
    let outcome: OutcomeCode = Outcome.Running;
    if (!this.waiting.length) {
      this.undo ??= this.engine.arena.save();
      this.made = 0;
      try {
        outcome = super.advance(1);
      } catch (error) {
        if (error !== SUSPENDED) throw error;
      } finally {
        this.made = -1;
      }
    }
    const suspended = this.waiting.length > 0;
    this.pending = suspended ? this.context.supervisor.nextEvent() : undefined;
    if (suspended) return (this.undo?.(), Outcome.Running);
    this.calls = [];
    this.undo = undefined;
    const slowest = Math.max(UNEVEN_WAIT * this.sweeps, ...this.latencies.values());
    if (this.sweeps >= SWEEPS_TO_JUDGE && this.waited > UNEVEN_WASTE * slowest) this.onUneven?.();
    return outcome;
  }

  private handle(block: Block, callback: Callback, u: Float64Array, out: Float64Array, step: number): void {
    if (this.made < 0) return callAtOnce(callback, u, out, step);
    const call = (this.calls[this.made++] ??= this.start(block, callback, u, step));
    out.set(call.answer ?? u);
    // The factorised methods sweep over all blocks at once. In the others, dual blocks read the primal blocks' answers.
    const next = this.remote[this.remote.indexOf(block) + 1] as Block | undefined;
    const goesOn = next && (this.engine.plan.method.factorised || (next.part === 'v') === (block.part === 'v'));
    if (!goesOn && this.waiting.length) throw SUSPENDED;
  }

  private start(block: Block, callback: Callback, u: Float64Array, step: number): (typeof this.calls)[number] {
    const reply = callLater(this.context, block, callback, u, step);
    if (!isPromise(reply)) return { block, answer: reply };
    const call: (typeof this.calls)[number] = { block };
    const began = performance.now();
    void reply.then((answer) => {
      const latency = performance.now() - began;
      call.answer = answer;
      this.latencies.set(block, (this.latencies.get(block) ?? 0) + latency);
      if (this.waiting.length) return;
      this.waited += latency;
      this.sweeps++;
      this.context.supervisor.wake();
    });
    return call;
  }
}

/** The halves of a block's activation (assembly/methods/saddle/activate.ts), for resolvents that are evaluated elsewhere. */
import { RoundsLayout, SaddleLayout } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import type { Block } from '../inclusion/inclusion.js';

const SADDLE = SaddleLayout.fields;

function share({ core, at }: Engine, field: number, { offset, size }: Block): Float64Array {
  return core.doubles(core.get(at, field) + 8 * offset, size);
}

/** Works out the input of the block's resolvent from the state of `lag` iterations ago. */
export function begin(engine: Engine, { index }: Block, lag: number): void {
  const { core, at } = engine;
  core.exports.begin(at, index, lag ? engine.pastState(lag) : core.get(at, SADDLE.state));
}

/** Copies of that input, and of the step of each coordinate. */
export function inputOf(engine: Engine, block: Block): [Float64Array, Float64Array] {
  return [share(engine, SADDLE.argument, block).slice(), share(engine, SADDLE.used, block).slice()];
}

/** Runs the block's own kernel on its input. */
export function evaluate({ core, at }: Engine, { index }: Block): void {
  core.exports.evaluateBlock(at, index);
}

/** Stands in for `evaluate`. */
export function deliver(engine: Engine, block: Block, output: Float64Array): void {
  share(engine, SADDLE.arrival, block).set(output);
}

/** See assembly/driver/rounds.ts. */
export function installRounds({ arena, inclusion }: Engine): number {
  return arena.record(RoundsLayout, { awaited: arena.ints(inclusion.primals.length + inclusion.duals.length) });
}

/** The second halves of iterations. */
export class Intake {
  private readonly rounds: number;

  constructor(private readonly engine: Engine) {
    this.rounds = installRounds(engine);
  }

  /** Makes the outputs of these blocks their points, and moves the state. `lags` go by block index. */
  conclude(blocks: readonly Block[], lags: readonly number[]): OutcomeCode {
    const { core, at, inclusion } = this.engine;
    // When every block is active, computing the running sums afresh costs no more than updating them.
    if (blocks.length === inclusion.primals.length + inclusion.duals.length) core.set(at, SADDLE.drift, -1);
    for (const { index } of blocks) core.exports.takeIn(at, this.rounds, index, lags[index] ?? 0);
    return core.exports.concludePartial(at, this.rounds) as OutcomeCode;
  }
}

/** Sets 1/(4α), for the paper's iteration. */
export function setSlack({ core, at }: Engine, slack: number): void {
  core.set(at, SADDLE.slack, slack);
}

/** Δ of the latest iteration. */
export function depthOfCut({ core, at }: Engine): number {
  return core.get(at, SADDLE.delta);
}

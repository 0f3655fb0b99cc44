/** The halves of a block's activation (assembly/iteration/activate.ts), for resolvents that are evaluated elsewhere. */
import { EngineLayout } from '../../build/bindings.js';
import type { Block } from '../inclusion/inclusion.js';
import type { Engine } from './engine.js';

const ENGINE = EngineLayout.fields;

function share({ core, at }: Engine, field: number, { offset, size }: Block): Float64Array {
  return core.doubles(core.get(at, field) + 8 * offset, size);
}

/** Works out the input of the block's resolvent from the state of `lag` iterations ago. */
export function begin(engine: Engine, { index }: Block, lag: number): void {
  const { core, at } = engine;
  core.exports.begin(at, index, lag ? engine['pastState'](lag) : core.get(at, ENGINE.state));
}

/** Copies of that input, and of the step of each coordinate. */
export function inputOf(engine: Engine, block: Block): [Float64Array, Float64Array] {
  return [share(engine, ENGINE.argument, block).slice(), share(engine, ENGINE.used, block).slice()];
}

/** Runs the block's own kernel on its input. */
export function evaluate({ core, at }: Engine, { index }: Block): void {
  core.exports.evaluateBlock(at, index);
}

/** Stands in for `evaluate`. */
export function deliver(engine: Engine, block: Block, output: Float64Array): void {
  share(engine, ENGINE.arrival, block).set(output);
}

/** Makes the resolvent's output the block's point. */
export function finish({ core, at }: Engine, { index }: Block): void {
  core.exports.finish(at, index);
}

/** Has the running sums computed afresh, which costs no more than updating them when every block is active. */
export function dropSums({ core, at }: Engine): void {
  core.set(at, ENGINE.drift, -1);
}

/** Δ of the latest iteration. */
export function depthOfCut({ core, at }: Engine): number {
  return core.get(at, ENGINE.delta);
}

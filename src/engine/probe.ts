/** Single uses of an inclusion's maps and resolvents on flat vectors, and what a run knows of its own scale. */
import { EngineLayout, MetricLayout, TerminationLayout } from '../../build/bindings.js';
import type { ProductKind } from '../wasm/product.js';
import type { Engine } from './engine.js';

const ENGINE = EngineLayout.fields;
const METRIC = MetricLayout.fields;

/** A view of the vector that a field of a record points to. */
function vector({ core, size }: Engine, record: number, field: number): Float64Array {
  return core.doubles(core.get(record, field), size);
}

/** A view of the weights that equilibrate L: under them, sizes of different coordinates can be compared. */
export function baseWeights(engine: Engine): Float64Array {
  return vector(engine, engine.core.get(engine.at, ENGINE.metric), METRIC.base);
}

/** The largest primal and dual coordinates of the point last tested, as multiples of the size of the data. */
export function extentOf({ core, at }: Engine): number[] {
  return [core.exports.extent(at, 0), core.exports.extent(at, 1)];
}

/** Relative residuals are divided by the size of the iterates, so beyond this multiple of the data they mislead. */
const FAR = 1e5;

/** Whether the point last tested is so large that its residuals prove little. */
export const hasRunOff = (engine: Engine): boolean => Math.max(...extentOf(engine)) > FAR;

/** The residuals (p*, e) at the point last tested, and the size of the largest row's terms in the metric. */
export function residualsOf(engine: Engine): { residuals: Float64Array; magnitude: number } {
  const { core, at } = engine;
  const residuals = vector(engine, core.get(at, ENGINE.termination), TerminationLayout.fields.residuals).slice();
  return { residuals, magnitude: core.get(at, ENGINE.largestRow) };
}

/**
 * Raises the termination test's dual reference size, in the units of the base weights. It is for dual values that
 * cancel within one operator, where the test cannot measure them.
 */
export function expectDualSize({ core, at }: Engine, size: number): void {
  const metric = core.get(at, ENGINE.metric);
  core.set(metric, METRIC.dualReference, Math.max(size, core.get(metric, METRIC.dualReference)));
}

/** An engine that never iterates. */
export class Probe {
  readonly base: Float64Array;

  constructor(readonly engine: Engine) {
    this.base = baseWeights(engine).slice();
  }

  /** Each side from the other side of `u`: the dual side by `product`, the primal side by its adjoint. */
  multiply(product: ProductKind, u: Float64Array): Float64Array {
    const { core, at } = this.engine;
    this.view(ENGINE.argument).set(u);
    core.exports.probeMaps(at, product);
    core.exports.probeMaps(at, product + 1);
    return this.view(ENGINE.output).slice();
  }

  /** Every block's resolvent, with the steps `factor`/base. */
  resolve(u: Float64Array, factor = 1): Float64Array {
    this.view(ENGINE.argument).set(u);
    this.view(ENGINE.cross).set(this.base.map((weight) => factor / weight));
    this.engine.core.exports.probeSets(this.engine.at);
    return this.view(ENGINE.output).slice();
  }

  /** Averages over the coordinates that a resolvent ties. */
  pool(values: Float64Array): Float64Array {
    this.view(ENGINE.output).set(values);
    this.engine.core.exports.probePools(this.engine.at);
    return this.view(ENGINE.output).slice();
  }

  private view(field: number): Float64Array {
    return vector(this.engine, this.engine.at, field);
  }
}

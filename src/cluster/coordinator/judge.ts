/** The termination test, on the problem as it was given, at the coordinator's point and the shards' own subgradients. */
import { EngineLayout, MetricLayout, SaddleLayout } from '../../../build/bindings.js';
import type { Engine, GraphPoint, Measures } from '../../engine/engine.js';
import { baseWeights } from '../../engine/probe.js';
import type { Inclusion } from '../../inclusion/inclusion.js';
import { dot } from '../../ir/vectors.js';
import { probeEngine } from '../../solver/plan.js';
import type { Arena } from '../../wasm/arena.js';
import { shareOf } from '../model/penalised.js';
import { minus, rootMeanSquare } from '../model/vectors.js';
import { SETTLED } from '../tuning.js';
import { argumentOf } from './master.js';
import type { Site } from './site.js';

const DUAL_SIZE = MetricLayout.fields.dualReference;

export interface Verdict {
  readonly answer: Required<GraphPoint>;
  readonly measures: Measures;
  /** The largest of the measures' errors. */
  readonly error: number;
}

export class Judge {
  /** It never iterates. Each point is written in as if an iteration had given it. */
  private readonly engine: Engine;
  /** The record of the sizes that the test falls back on, and the size of the coordinator's own dual data. */
  private readonly scales: number;
  private readonly ownDualSize: number;

  /** Made after the first round, whose curvatures tell the units of the shared coordinates. */
  constructor(
    arena: Arena,
    inclusion: Inclusion,
    private readonly sites: readonly Site[],
    tolerance: number,
  ) {
    const valued = sites.every(({ answer }) => !Number.isNaN(answer.value));
    const duals = [...inclusion.duals];
    for (const site of sites) {
      const { block } = site;
      const args = [0, { field: block.unit.name, call: () => site.answer.value }];
      const resolvent = block.resolvent && { ...block.resolvent, args };
      duals[block.index - inclusion.primals.length] = { ...block, resolvent };
    }
    const objectiveOffset = valued ? inclusion.objectiveOffset : undefined;
    const engine = (this.engine = probeEngine(arena, { ...inclusion, duals, objectiveOffset }));
    for (const { block, metric } of sites) baseWeights(engine).set(metric.scales(), block.offset);
    engine.core.exports.equilibrate(engine.at, 0);
    this.scales = engine.core.get(engine.at, EngineLayout.fields.metric);
    engine.tolerance = tolerance;
    engine.start({ point: new Float64Array(engine.size) });
    this.ownDualSize = engine.core.get(this.scales, DUAL_SIZE);
  }

  /** `own` is a point of the graph of the coordinator's own blocks. It is completed with the shards' latest answers. */
  test(own: Required<GraphPoint>): Verdict {
    const { engine, sites } = this;
    const { core, at } = engine;
    const { point, partner } = SaddleLayout.fields;
    const local = new Float64Array(3);
    let [change, decrement, size] = [0, 0, 0];
    for (const { block, answer, metric } of sites) {
      const step = minus(argumentOf(block, own.point), answer.point);
      own.point.set(answer.subgradient, block.offset);
      own.partner.set(answer.point, block.offset);
      local.set(local.map((error, k) => Math.max(error, answer.errors[k])));
      // The test takes each shard's value at its own point. Its tangent carries that to the point which is reported.
      change += dot(answer.subgradient, step);
      decrement += answer.kind === 'explicit' && metric.whole ? metric.square(step) : Infinity;
      size += metric.square(answer.point);
    }
    core.setDoubles(core.get(at, point), own.point);
    core.setDoubles(core.get(at, partner), own.partner);
    // No value was worked out from a resolvent's argument, so no step has added to its rounding.
    core.doubles(core.get(at, SaddleLayout.fields.used), engine.size).fill(Infinity);
    // Once Newton's step is mere rounding, it tells the objective's error better than residuals, which are rounding too.
    core.set(at, SaddleLayout.fields.decrement, decrement <= SETTLED ** 2 * size ? decrement || Number.MIN_VALUE : 0);
    core.set(at, EngineLayout.fields.iterations, engine.iterations + 1);
    if (sites.every(({ answer }) => answer.kind !== 'nonsmooth')) core.set(this.scales, DUAL_SIZE, this.dualSize());
    const found = engine.measure();
    const [primal, dual, gap] = [found.primal + local[0], found.dual + local[1], found.gap + local[2]];
    const measures = { ...found, primal, dual, gap, objective: found.objective + change };
    return { answer: engine.answer(), measures, error: Math.max(primal, dual, gap) };
  }

  /**
   * A smooth shard's gradient is a sum whose terms cancel out of sight. They are about its curvature times its point.
   * That fades along with the gradient where the point runs off, so such a point does not pass for a solution.
   */
  private dualSize(): number {
    return this.sites.reduce((largest, { block, metric, answer }) => {
      const weights = shareOf(baseWeights(this.engine), block);
      const terms = metric.scales().map((scale, j) => (scale * answer.point[j]) / Math.sqrt(weights[j]));
      return Math.max(largest, rootMeanSquare(terms));
    }, this.ownDualSize);
  }
}

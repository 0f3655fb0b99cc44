/** The termination test, on the problem as it was given, at the coordinator's point and the shards' own subgradients. */
import { EngineLayout, SaddleLayout } from '../../../build/bindings.js';
import type { Engine, GraphPoint, Measures } from '../../engine/engine.js';
import { baseWeights, expectDualSize } from '../../engine/probe.js';
import type { Inclusion } from '../../inclusion/inclusion.js';
import { dot } from '../../ir/vectors.js';
import { probeEngine } from '../../solver/plan.js';
import type { Arena } from '../../wasm/arena.js';
import { shareOf } from '../model/penalised.js';
import { minus } from '../model/vectors.js';
import { argumentOf } from './master.js';
import type { Site } from './site.js';

export interface Verdict {
  readonly answer: Required<GraphPoint>;
  readonly measures: Measures;
  /** The largest of the measures' errors. */
  readonly error: number;
}

export class Judge {
  /** It never iterates. Each point is written in as if an iteration had given it. */
  private readonly engine: Engine;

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
    engine.tolerance = tolerance;
    engine.start({ point: new Float64Array(engine.size) });
    // A smooth shard's gradient is a sum whose terms cancel out of sight. They are about its curvature times its point.
    for (const { block, metric, answer } of sites) {
      const weights = shareOf(baseWeights(engine), block);
      const terms = metric.scales().map((scale, j) => (scale * answer.point[j]) / Math.sqrt(weights[j]));
      if (answer.kind !== 'nonsmooth') expectDualSize(engine, Math.sqrt(dot(terms, terms) / block.size));
    }
  }

  /** `own` is a point of the graph of the coordinator's own blocks. It is completed with the shards' latest answers. */
  test(own: Required<GraphPoint>): Verdict {
    const { engine, sites } = this;
    const { core, at } = engine;
    const { point, partner } = SaddleLayout.fields;
    const local = new Float64Array(3);
    let change = 0;
    for (const { block, answer } of sites) {
      own.point.set(answer.subgradient, block.offset);
      own.partner.set(answer.point, block.offset);
      local.set(local.map((error, k) => Math.max(error, answer.errors[k])));
      // The test takes each shard's value at its own point. Its tangent carries that to the point which is reported.
      change += dot(answer.subgradient, minus(argumentOf(block, own.point), answer.point));
    }
    core.setDoubles(core.get(at, point), own.point);
    core.setDoubles(core.get(at, partner), own.partner);
    // No value was worked out from a resolvent's argument, so no step has added to its rounding.
    core.doubles(core.get(at, SaddleLayout.fields.used), engine.size).fill(Infinity);
    core.set(at, EngineLayout.fields.iterations, engine.iterations + 1);
    const found = engine.measure();
    const [primal, dual, gap] = [found.primal + local[0], found.dual + local[1], found.gap + local[2]];
    const measures = { ...found, primal, dual, gap, objective: found.objective + change };
    return { answer: engine.answer(), measures, error: Math.max(primal, dual, gap) };
  }
}

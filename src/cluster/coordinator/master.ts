/** The coordinator's half of a round: its own terms, plus a quadratic model of each shard. */
import { Product } from '../../../build/bindings.js';
import type { GraphPoint } from '../../engine/engine.js';
import type { Block, Inclusion } from '../../inclusion/inclusion.js';
import { joinVectors } from '../../ir/vectors.js';
import type { Settings } from '../../solver/options.js';
import type { Ending } from '../../solver/result.js';
import type { Task } from '../../solver/task.js';
import type { Arena } from '../../wasm/arena.js';
import { applyMap } from '../../wasm/product.js';
import { Metric } from '../model/metric.js';
import { Penalised, type Penalty, shareOf } from '../model/penalised.js';
import { addTo, minus, plus } from '../model/vectors.js';
import type { Site } from './site.js';

/** ⟨slope, c⟩ + ½‖c − centre‖² in the shard's metric, for its argument c. */
export type Model = Pick<Penalty, 'centre' | 'slope'>;

/** A shard's argument, La − r. */
export function argumentOf({ links, constant, size }: Block, point: Float64Array): Float64Array {
  const sum = constant?.map((entry) => -entry) ?? new Float64Array(size);
  for (const { primal, map } of links) addTo(sum, applyMap(map, Product.Apply, shareOf(point, primal)));
  return sum;
}

const readAlike = (a: Block, b: Block): boolean =>
  a.links.length === b.links.length &&
  a.links.every(({ primal, map }, k) => {
    const other = b.links[k];
    return primal === other.primal && (map === other.map || (map.scalar ?? NaN) === other.map.scalar);
  });

/** Shards with the same links, whose models add up to one. So the coordinator's solve does not grow with their number. */
interface Group {
  readonly sites: Site[];
  parts?: Metric[];
  metric?: Metric;
}

export class Master {
  private readonly groups: Group[] = [];
  private readonly own: Block[];
  private readonly local: Penalised;

  constructor(
    arena: Arena,
    private readonly inclusion: Inclusion,
    sites: readonly Site[],
    settings: Settings,
    { point, partner }: GraphPoint,
  ) {
    for (const site of sites) {
      const group = this.groups.find(({ sites: [first] }) => readAlike(first.block, site.block));
      if (group) group.sites.push(site);
      else this.groups.push({ sites: [site] });
    }
    const remote = new Set(sites.map(({ block }) => block));
    this.own = inclusion.duals.filter((block) => !remote.has(block));
    const gathered = (flat: Float64Array): Float64Array =>
      joinVectors([...inclusion.primals, ...this.own].map((block) => shareOf(flat, block)));
    const origin = { point: gathered(point), partner: partner && gathered(partner) };
    this.local = new Penalised(arena, inclusion, this.own, settings, origin);
  }

  /** The ending's flat vectors are those of the whole inclusion, with zeros in the shards' blocks. */
  *solve(modelOf: (site: Site) => Model, tolerance: number, timeLimit: number): Task<Ending> {
    const penalties = this.groups.map((group) => this.penaltyOf(group, modelOf));
    const ending = yield* this.local.solve(penalties, tolerance, timeLimit);
    const { answer, finding } = ending;
    return {
      ...ending,
      answer: { point: this.spread(answer.point), partner: this.spread(answer.partner) },
      finding: finding && { proof: this.spread(finding.proof), point: finding.point && this.spread(finding.point) },
    };
  }

  private penaltyOf(group: Group, modelOf: (site: Site) => Model): Penalty {
    const { sites } = group;
    if (sites.some(({ metric }, k) => metric !== group.parts?.[k])) {
      group.parts = sites.map(({ metric }) => metric);
      group.metric = Metric.sum(group.parts);
    }
    // The models are moved to the centre of the first, as functions of La.
    const centreOf = (site: Site): Float64Array => plus(modelOf(site).centre, site.block.constant ?? zero);
    const zero = new Float64Array(sites[0].block.size);
    const centre = centreOf(sites[0]);
    const slope = zero.slice();
    for (const site of sites)
      addTo(addTo(slope, modelOf(site).slope), site.metric.times(minus(centre, centreOf(site))));
    return { links: sites[0].block.links, metric: group.metric as Metric, centre, slope };
  }

  private spread(flat: Float64Array): Float64Array {
    const { n, m, primals } = this.inclusion;
    const spread = new Float64Array(n + m);
    let at = 0;
    for (const { offset, size } of [...primals, ...this.own]) spread.set(flat.subarray(at, (at += size)), offset);
    return spread;
  }
}

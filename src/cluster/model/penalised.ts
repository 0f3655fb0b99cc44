/**
 * A problem plus quadratic penalties, solved again as they move. Both sides of a round are of this kind: a shard's
 * resolvent, and the coordinator's own terms plus a quadratic model of each shard.
 */
import { Product } from '../../../build/bindings.js';
import { openRunner } from '../../api/solve.js';
import type { Block, Inclusion, Link } from '../../inclusion/inclusion.js';
import type { BoundMap } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { joinVectors } from '../../ir/vectors.js';
import { bindMap } from '../../linear/bind.js';
import { composeMaps } from '../../linear/build.js';
import { dense } from '../../linear/dense.js';
import { squaredOf } from '../../operators/functions/squared.js';
import type { Settings } from '../../solver/options.js';
import type { Ending } from '../../solver/result.js';
import type { Runner } from '../../solver/session.js';
import type { Origin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import { Watch } from '../../solver/watch.js';
import type { Arena } from '../../wasm/arena.js';
import { applyMap } from '../../wasm/product.js';
import { MOST_LOCAL_ITERATIONS } from '../tuning.js';
import type { Metric } from './metric.js';
import { addTo } from './vectors.js';

/** ⟨slope, u⟩ + ½‖u − centre‖² in the metric, where u = Σ map·primal over the links. */
export interface Penalty {
  readonly links: readonly Link[];
  readonly metric: Metric;
  readonly centre: Float64Array;
  readonly slope: Float64Array;
}

/** resolvent(map·(u − centre)): the part of a penalty that stays for as long as its metric does. */
interface Square {
  readonly resolvent: Primitive;
  readonly map?: BoundMap;
  readonly links: readonly Link[];
}

export const matrixOf = (rows: readonly Float64Array[]): BoundMap =>
  bindMap(dense({ shape: [rows.length, rows[0].length], values: joinVectors(rows) }), 'curvature');

/** A block's share of a flat vector. */
export const shareOf = (flat: Float64Array, { offset, size }: Block): Float64Array =>
  flat.subarray(offset, offset + size);

function squaresOf({ links, metric }: Penalty): Square[] {
  const { diagonal, whole } = metric;
  const squares: Square[] = whole ? [] : [{ resolvent: squaredOf(diagonal.length, diagonal), links }];
  if (!metric.rows.length) return squares;
  const root = matrixOf(metric.roots());
  const composed = links.map(({ primal, map }) => ({ primal, map: composeMaps(root, map) }));
  return [...squares, { resolvent: squaredOf(root.size, 1), map: root, links: composed }];
}

export class Penalised {
  private metrics: Metric[] = [];
  private squares: Square[][] = [];
  private opened?: { readonly runner: Runner; readonly arena: Arena };

  /** Of `base`, the dual blocks in `kept` stay. Flat vectors hold them in that order, and then the penalties' rows. */
  constructor(
    private readonly arena: Arena,
    private readonly base: Inclusion,
    private readonly kept: readonly Block[],
    private readonly settings: Settings,
    private origin: Origin = { point: new Float64Array() },
  ) {}

  /** Starts from the last answer. The set-up stays for as long as the metrics do. */
  *solve(penalties: readonly Penalty[], tolerance: number, timeLimit = Infinity): Task<Ending> {
    const same = penalties.every(({ metric }, index) => metric === this.metrics[index]);
    if (!same) this.squares = penalties.map(squaresOf);
    this.metrics = penalties.map(({ metric }) => metric);
    const inclusion = this.including(penalties);
    const settings = { ...this.settings, tolerance, timeLimit, maxIterations: MOST_LOCAL_ITERATIONS };
    try {
      if (same) this.opened?.runner.update(inclusion);
      else this.close();
      const { runner } = (this.opened ??= this.open(inclusion, settings));
      const watch = new Watch(settings);
      const ending = runner.ending(yield* runner.run(watch, tolerance), watch.iterations);
      if (ending.status === 'solved') this.origin = ending.answer;
      else this.close();
      return ending;
    } catch (error) {
      this.close();
      throw error;
    }
  }

  private open(inclusion: Inclusion, settings: Settings): { runner: Runner; arena: Arena } {
    const { n, m } = inclusion;
    const own = this.kept.reduce((sum, { size }) => sum + size, n);
    // The rows of other penalties say nothing of these.
    const fitted = (flat: Float64Array): Float64Array => addTo(new Float64Array(n + m), flat.subarray(0, own));
    const { point, partner } = this.origin;
    const origin = { point: fitted(point), partner: partner && fitted(partner) };
    const arena = this.arena.child();
    try {
      return { runner: openRunner(arena, inclusion, settings, origin), arena };
    } catch (error) {
      arena.release();
      throw error;
    }
  }

  private close(): void {
    this.opened?.arena.release();
    this.opened = undefined;
  }

  private including(penalties: readonly Penalty[]): Inclusion {
    const { base } = this;
    const primals = base.primals.map((block) => ({ ...block }));
    const duals: Block[] = [];
    let offset = base.n;
    const append = (block: Block): void => {
      const links = block.links.map(({ primal, map }) => ({ primal: primals[primal.index], map }));
      duals.push({ ...block, links, offset, index: primals.length + duals.length });
      offset += block.size;
    };
    this.kept.forEach(append);
    for (const [index, { links: all, centre, slope }] of penalties.entries()) {
      for (const { primal, map } of all) {
        const block = primals[primal.index];
        const constant = block.constant?.slice() ?? new Float64Array(block.size);
        block.constant = addTo(constant, applyMap(map, Product.Adjoint, slope), -1);
      }
      for (const { resolvent, map, links } of this.squares[index]) {
        const constant = map ? applyMap(map, Product.Apply, centre) : centre;
        const own = { size: resolvent.size, resolvent, links, constant, forwards: [], internal: true, averaged: false };
        append({ ...own, part: 'v', unit: all[0].primal.unit, offset: 0, index: 0 });
      }
    }
    return { ...base, primals, duals, m: offset - base.n };
  }
}

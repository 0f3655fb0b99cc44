/**
 * A secant slope for each coordinate of a shard's blocks: its second derivative where it is smooth, large where it
 * rests on a kink, small where it is flat. Secants span about as far as the point may yet move, so they see the kinks
 * ahead of it, and become derivatives as the solve converges.
 */
import { MetricLayout, EngineLayout } from '../../../build/bindings.js';
import { baseWeights } from '../../engine/probe.js';
import { type Block, blocksOf } from '../../inclusion/inclusion.js';
import type { Primitive } from '../../ir/operator.js';
import { dot, noise } from '../../ir/vectors.js';
import { probeEngine } from '../../solver/plan.js';
import { applyForward, applyPool, applyResolvent } from '../../wasm/apply.js';
import { withArena } from '../../wasm/arena.js';
import { shareOf } from '../model/penalised.js';
import { meanOf, minus, plus, rootMeanSquare } from '../model/vectors.js';
import {
  KINK_WINDOW,
  LEAST_SMOOTH_SLOPE,
  NARROWEST_WINDOW,
  PATH_STRIDE,
  SLOPE_SPAN,
  WINDOW,
  WINDOW_STRIDE,
} from '../tuning.js';
import type { Standing, Terms } from './terms.js';

/** Slopes, and the point at which they were taken. */
export interface Sloped extends Standing {
  readonly slopes: Float64Array;
}

/** `value`, within a factor `span` of `middle`; `middle` for NaN. */
const within = (value: number, middle: number, span: number): number =>
  Math.min(Math.max(value, middle / span), middle * span) || (value === 0 ? middle / span : middle);

const squares = (u: Float64Array): Float64Array => u.map((entry) => entry * entry);

/** The typical slope of each coordinate, as equilibration finds it. */
export function typicalSlopes({ arena, inclusion }: Terms): Float64Array {
  return withArena((scratch) => {
    const engine = probeEngine(scratch, inclusion);
    const { core, at } = engine;
    const ratio = core.get(core.get(at, EngineLayout.fields.metric), MetricLayout.fields.dataRatio);
    return baseWeights(engine).map((weight) => ratio * weight);
  }, arena.child());
}

/**
 * Of an operator that has a forward kernel, by central differences. `last` is where they were last taken. While the
 * point moves by as much as its size, no slope is below the secant from zero, as in reweighted least squares.
 */
export function smoothSlopes(op: Primitive, u: Float64Array, last?: Sloped): Float64Array {
  const size = rootMeanSquare(u) || 1;
  const moved = last ? Math.min(rootMeanSquare(minus(u, last.values)) / size, 1) : 1;
  const width = size * Math.max(WINDOW * moved, NARROWEST_WINDOW);
  // Random signs, since an operator that ties coordinates may be blind to a common shift.
  const reach = noise(u.length, 1).map((entry) => (entry < 0 ? -width : width));
  const rise = minus(applyForward(op, plus(u, reach)), applyForward(op, minus(u, reach)));
  const pooled = op.steps && !op.separable ? applyPool(op, squares(rise)).map(Math.sqrt) : rise;
  const slopes = pooled.map((entry) => Math.abs(entry) / (2 * width));
  const least = LEAST_SMOOTH_SLOPE * (meanOf(slopes) || (last ? meanOf(last.slopes) : 0));
  if (!(least < Infinity)) return slopes.fill(1);
  if (!op.separable) return slopes.map((slope) => Math.max(slope, least));
  const [here, origin] = [applyForward(op, u), applyForward(op, new Float64Array(u.length))];
  for (let j = 0; j < u.length; j++) {
    // Where the derivative has faded, as for a record that is well classified, there is nothing to damp.
    const secant = Math.min(Math.abs(here[j] - origin[j]), Math.abs(here[j])) / Math.abs(u[j]) || 0;
    slopes[j] = Math.max(slopes[j], moved * moved * secant, least);
  }
  return slopes;
}

/** Of a separable operator, through a window around its resolvent's argument, of this radius in the metric. */
function windowSlopes(op: Primitive, u: Float64Array, slopes: Float64Array, radius: number): Float64Array {
  const steps = slopes.map((slope) => 1 / slope);
  const reach = steps.map((step, j) => Math.max(radius * Math.sqrt(step), 1e-12 * Math.abs(u[j])));
  const [above, below] = [plus(u, reach), minus(u, reach)];
  const moved = minus(applyResolvent(op, above, steps), applyResolvent(op, below, steps));
  return slopes.map((slope, j) => {
    const pushed = Math.abs(above[j] - below[j] - moved[j]);
    return within((slope * pushed) / Math.abs(moved[j]), slope, WINDOW_STRIDE);
  });
}

/** Of any operator, from how far its argument has `moved` and its value been `pushed`, where `pool` ties coordinates. */
export function pathSlopes(
  slopes: Float64Array,
  moved: Float64Array,
  pushed: Float64Array,
  pool = (u: Float64Array): Float64Array => u,
): Float64Array {
  const primal = pool(moved.map((entry, j) => entry * entry * slopes[j]));
  const dual = pool(pushed.map((entry, j) => (entry * entry) / slopes[j]));
  // One coordinate's secant is erratic, so each leans on the block's.
  const [commonPrimal, commonDual] = [meanOf(primal), meanOf(dual)];
  return slopes.map((slope, j) =>
    within(slope * Math.sqrt((dual[j] + commonDual) / (primal[j] + commonPrimal)), slope, PATH_STRIDE),
  );
}

/** The factor that takes typical slopes to the ratio of the sizes of the multipliers and the values. */
function balanceOf(typical: Float64Array, { values, multipliers = values.map(() => 0) }: Standing): number {
  const dual = dot(
    multipliers,
    multipliers.map((entry, j) => entry / typical[j]),
  );
  const ratio = Math.sqrt(dual / dot(squares(values), typical));
  return ratio > 0 && ratio < Infinity ? ratio : 1;
}

/** `typical` is needed unless the shard is explicit. `residual` is how far the point may yet move, in the metric. */
export function nextSlopes(
  terms: Terms,
  now: Standing,
  residual: number,
  typical?: Float64Array,
  last?: Sloped,
): Sloped {
  const { values, multipliers } = now;
  const slopes = new Float64Array(values.length);
  const balance = typical ? balanceOf(typical, now) : 1;
  const slopesOf = (block: Block): Float64Array | undefined => {
    const op = block.resolvent;
    const own = (flat: Float64Array): Float64Array => shareOf(flat, block);
    if (op?.forward)
      return smoothSlopes(op, own(values), last && { values: own(last.values), slopes: own(last.slopes) });
    if (!typical || (!op && block.part !== 'v')) return undefined;
    const middle = own(typical).map((slope) => balance * slope);
    // Without an operator, a dual block's rows are equations.
    if (!op) return middle.map((slope) => slope * SLOPE_SPAN);
    if (!last || !multipliers) return middle;
    let next = own(last.slopes);
    if (op.separable && !op.external && residual) {
      const u = own(multipliers).map((entry, j) => entry / next[j]);
      next = windowSlopes(op, plus(u, own(values)), next, KINK_WINDOW * residual);
    } else if (last.multipliers) {
      const [moved, pushed] = [minus(own(values), own(last.values)), minus(own(multipliers), own(last.multipliers))];
      next = pathSlopes(next, moved, pushed, (u) => applyPool(op, u));
    }
    return next.map((slope, j) => within(slope, middle[j], SLOPE_SPAN));
  };
  for (const block of blocksOf(terms.inclusion)) slopes.set(slopesOf(block) ?? [], block.offset);
  return { values, multipliers, slopes };
}

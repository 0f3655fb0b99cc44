/** An inclusion on some of its primal coordinates, with the others held at zero. */
import { type Block, blocksOf, callsUser, type Inclusion } from '../../inclusion/inclusion.js';
import type { Each } from '../../ir/each.js';
import type { Argument, KernelCall } from '../../ir/kernel.js';
import type { Primitive } from '../../ir/operator.js';
import { gather } from '../../ir/vectors.js';
import { restrictColumns } from '../../linear/build.js';
import { mapPiecewise } from '../../operators/structure/piecewise.js';
import { applyResolvent } from '../../wasm/apply.js';
import { LEAST_SCREENED_COST, LEAST_SCREENED_SIZE } from '../tuning.js';

/** Small enough to lie within any kink at zero. */
const TINY = 1e-100;

/** The coordinates that each restricted block keeps. */
export type Picks = ReadonlyMap<Block, Int32Array>;

function isCoordinatewise({ args, size }: KernelCall): boolean {
  return args.every((arg) => {
    if (typeof arg === 'number' || 'each' in arg) return true;
    return 'kernel' in arg ? isCoordinatewise(arg) : 'doubles' in arg && !arg.write && arg.doubles === size;
  });
}

/** Whether the operator holds most coordinates at zero against a small push, as an L1 norm or an orthant does. */
function restsAtZero(op: Primitive): boolean {
  let resting = 0;
  for (const push of [TINY, -TINY]) {
    const moved = applyResolvent(op, new Float64Array(op.size).fill(push), 1);
    for (let j = 0; j < moved.length; j++) if (moved[j] === 0) resting++;
  }
  return resting > 0.9 * op.size;
}

/** The blocks whose solutions are likely to be sparse. With only finite terms beside them, any restriction is feasible. */
export function screenable(inclusion: Inclusion): Block[] {
  const { primals, duals, interaction } = inclusion;
  const wide = primals.filter(
    ({ size, resolvent, forwards }) => size >= LEAST_SCREENED_SIZE && resolvent?.separable && !forwards.length,
  );
  if (
    !wide.length ||
    interaction ||
    !duals.every(({ resolvent }) => resolvent?.value === 'finite') ||
    callsUser(inclusion)
  )
    return [];
  const costs = new Map<Block, number>();
  for (const { links, resolvent } of duals) {
    for (const { primal, map } of links) {
      // Rows as short as differences vanish with their columns. At a kink their multipliers are then undetermined, and
      // cannot tell which coordinates want to leave zero.
      const vanishes = !resolvent?.forward && links.length === 1 && map.cost <= 2 * map.size;
      costs.set(primal, (costs.get(primal) ?? 0) + (map.entries && !vanishes ? map.cost : NaN));
    }
  }
  return wide.filter((block) => {
    const { resolvent, averaged } = block;
    return (
      resolvent &&
      !averaged &&
      (costs.get(block) ?? 0) >= LEAST_SCREENED_COST &&
      isCoordinatewise(resolvent) &&
      restsAtZero(resolvent)
    );
  });
}

/** The traits that hold a parameter for each coordinate go, or are restricted too. */
function restrictOperator(op: Primitive, indices: Int32Array): Primitive {
  const whole = op.structure?.();
  const pick = (values: Each): Each => (typeof values === 'number' ? values : gather(values, indices));
  const part = whole?.kind === 'piecewise' ? mapPiecewise(whole, pick) : undefined;
  const { steps, forward, value, separable, effort } = op;
  const { kernel, size, args } = restrictKernel(op, indices);
  return { kernel, size, args, steps, forward, value, separable, effort, structure: part && (() => part) };
}

function restrictKernel(call: KernelCall, indices: Int32Array): KernelCall {
  const args = call.args.map((arg): Argument => {
    if (typeof arg === 'number') return arg;
    if ('each' in arg) return typeof arg.each === 'number' ? arg : { each: gather(arg.each, indices) };
    return 'kernel' in arg ? restrictKernel(arg, indices) : { doubles: indices.length };
  });
  return { ...call, size: indices.length, args };
}

/** The smaller inclusion, and for each of its flat coordinates the one that it stands for. */
export function restrict(inclusion: Inclusion, picks: Picks): { inclusion: Inclusion; sources: Int32Array } {
  const blocks: Block[] = [];
  const sources: number[] = [];
  for (const block of blocksOf(inclusion)) {
    const { resolvent, constant } = block;
    const indices = picks.get(block);
    const links = block.links.map(({ primal, map }) => {
      const columns = picks.get(primal);
      return { primal: blocks[primal.index], map: columns ? restrictColumns(map, columns) : map };
    });
    const size = indices?.length ?? block.size;
    blocks.push({
      ...block,
      size,
      offset: sources.length,
      links,
      resolvent: resolvent && indices ? restrictOperator(resolvent, indices) : resolvent,
      constant: constant && indices ? gather(constant, indices) : constant,
    });
    for (let k = 0; k < size; k++) sources.push(block.offset + (indices ? indices[k] : k));
  }
  const count = inclusion.primals.length;
  const smaller = {
    ...inclusion,
    primals: blocks.slice(0, count),
    duals: blocks.slice(count),
    n: sources.length - inclusion.m,
  };
  return { inclusion: smaller, sources: Int32Array.from(sources) };
}

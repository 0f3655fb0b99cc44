/** Adds ε(U − U₀) to the saddle operator of an inclusion, which makes its solution unique. */
import { type Block, blocksOf, type Inclusion } from '../../inclusion/inclusion.js';
import { squaredOf } from '../../operators/functions/squared.js';
import { transformOf } from '../../operators/rules/transform.js';

/**
 * `weights` holds ε for each coordinate: the same throughout a block, and 0 for one that does not count. Dual blocks
 * that count are equations, as in the literal lowering.
 */
export function regularise(inclusion: Inclusion, anchor: Float64Array, weights: Float64Array): Inclusion {
  const pulled = (block: Block): Block => {
    const { offset, size, resolvent, forwards } = block;
    const weight = weights[offset];
    if (!weight) return { ...block };
    const centre = anchor.subarray(offset, offset + size);
    const slope = centre.map((entry) => -weight * entry);
    // The equation w = 0 becomes w = ε(v − v₀), so that v is the gradient of |w + εv₀|²/2ε.
    // Were it known to be a quadratic, the engine would compute v from w, and so multiply its rounding by 1/ε.
    if (block.part === 'v') return { ...block, resolvent: { ...squaredOf(size, 1 / weight, slope), separable: false } };
    const op = squaredOf(size, weight, centre);
    if (!resolvent) return { ...block, resolvent: op };
    // A matrix has its resolvent from a factorisation, and no kernel to wrap.
    if (!resolvent.steps)
      return { ...block, forwards: [...forwards, { op, field: 'options.nearest', cocoercive: true }] };
    return { ...block, resolvent: transformOf(resolvent, { slope, curvature: weight }) };
  };
  const all = blocksOf(inclusion).map(pulled);
  const { length } = inclusion.primals;
  const units = inclusion.units.map((unit) => ({ ...unit, blocks: unit.blocks.map(({ index }) => all[index]) }));
  return { ...inclusion, primals: all.slice(0, length), duals: all.slice(length), units, objectiveOffset: undefined };
}

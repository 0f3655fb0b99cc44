/** Scaling, translation and the addition of a linear or squared term, on kernels. */
import { Product } from '../../../build/bindings.js';
import { once } from '../../ir/csr.js';
import { addEach, type Each, entryOf, largestOf, mapEach, toVector, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Derivatives, Structure } from '../../ir/structure.js';
import { scaleMap } from '../../linear/build.js';
import { applyMap } from '../../wasm/product.js';
import { liftedOf, termOn } from '../structure/lifted.js';
import { changePiecewise } from '../structure/piecewise.js';
import { constantOf } from '../traits.js';

interface Change {
  readonly factor?: number;
  readonly shift?: Each;
  readonly slope?: Each;
  readonly curvature?: Each;
}

function changedAffine(
  { affine, size }: Primitive,
  { factor = 1, shift = 0, slope = 0, curvature }: Change,
): Primitive['affine'] {
  if (!affine || curvature !== undefined) return undefined;
  const { matrix, symmetric } = affine;
  const moved = matrix && shift !== 0 ? applyMap(matrix, Product.Apply, toVector(shift, size)) : 0;
  const offset = addEach(
    zipEach(affine.offset ?? 0, moved, (a, b) => factor * (a - b)),
    slope,
  );
  return {
    matrix: matrix && factor !== 1 ? scaleMap(factor, matrix) : matrix,
    offset: toVector(offset, size),
    symmetric,
  };
}

function changedDerivatives({ group, lower, upper }: Derivatives, shift: Each, added: number): Derivatives | undefined {
  const moved = (end?: Each): Each | undefined => (end === undefined ? end : addEach(end, shift));
  // A square added to a group would not leave its Hessian in the form of `Task.Derive`.
  return group > 1 && added ? undefined : { group, lower: moved(lower), upper: moved(upper) };
}

/** A set stays as it is. */
export const scaled = (op: Primitive, factor: number): Primitive =>
  factor === 1 || op.value === 'indicator' ? op : (op.scaled?.(factor) ?? transformOf(op, { factor }));

function changedStructure(op: Primitive, change: Change): Structure<Primitive> | undefined {
  const { factor = 1, shift = 0, slope = 0, curvature = 0 } = change;
  const structure = op.structure?.();
  if (!structure) return undefined;
  if (structure.kind === 'piecewise') return changePiecewise(structure, factor, shift, slope, curvature);
  if (shift !== 0 || slope !== 0 || curvature !== 0) {
    const moved = { ...termOn(scaled(op, factor)), minus: toVector(shift, op.size) };
    const added = constantOf(op.size, slope);
    const terms = [moved, termOn(curvature === 0 ? added : transformOf(added, { curvature }))];
    return liftedOf(0, 0, terms, (u, g) => {
      const pull = u.map((entry, j) => entryOf(slope, j) + entryOf(curvature, j) * entry);
      return { w: [], multipliers: [g.map((entry, j) => entry - pull[j]), pull] };
    });
  }
  if (structure.kind === 'cones') return structure;
  if (structure.kind === 'parts') return { kind: 'parts', parts: structure.parts.map((part) => scaled(part, factor)) };
  const { extra, cost = 0, terms, lift } = structure;
  const times = (entry: number): number => factor * entry;
  return liftedOf(
    extra,
    mapEach(cost, times),
    terms.map((term) => ({ ...term, op: scaled(term.op, factor) })),
    lift &&
      ((u, g) => {
        const { w, multipliers } = lift(
          u,
          g.map((entry) => entry / factor),
        );
        return { w, multipliers: multipliers.map((values) => Float64Array.from(values, times)) };
      }),
  );
}

/** u ↦ factor·op(u − shift) + Σ (slope·u + ½·curvature·u²). The curvature must be equal wherever steps are tied. */
export function transformOf(op: Primitive, change: Change): Primitive {
  const { factor = 1, shift = 0, slope = 0, curvature = 0 } = change;
  const { size, steps, forward, gradient, derivatives, value, separable, preferForward, external, constants, direct } =
    op;
  const added = largestOf(curvature);
  return {
    kernel: 'transformKernel',
    size,
    args: [op, factor, { each: shift }, { each: slope }, { each: curvature }, { doubles: size }, { doubles: size }],
    ...{ steps, forward, gradient, separable, preferForward, external },
    value: value === 'indicator' && (slope !== 0 || added > 0) ? 'extended' : value,
    affine: changedAffine(op, change),
    curved: op.curved,
    structure: op.structure && once(() => changedStructure(op, change)),
    derivatives: derivatives && changedDerivatives(derivatives, shift, added),
    direct: direct && (() => transformOf(direct(), change)),
    constants:
      constants &&
      (() => {
        const { cocoercivity, lipschitz } = constants();
        return {
          cocoercivity: cocoercivity && 1 / (factor / cocoercivity + added),
          lipschitz: lipschitz === undefined ? undefined : factor * lipschitz + added,
        };
      }),
  };
}

/** u ↦ op(u − shift). Its conjugate is that of `op`, tilted. */
export function translated(op: Primitive, shift: Each): Primitive {
  if (shift === 0) return op;
  const { conjugate: dual } = op;
  return op.shifted?.(shift) ?? { ...transformOf(op, { shift }), conjugate: dual && (() => tiltedBy(dual(), shift)) };
}

/** u ↦ op(u) + Σ slope·u. Its conjugate is that of `op`, translated. */
export function tiltedBy(op: Primitive, slope: Each): Primitive {
  if (slope === 0) return op;
  const { conjugate: dual } = op;
  return { ...transformOf(op, { slope }), conjugate: dual && (() => translated(dual(), slope)) };
}

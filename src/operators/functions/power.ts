import { NONNEGATIVE, type PerCoordinate, type Range } from '../../input/check.js';
import { type Each, entryOf, largestOf, mapEach, negateEach, smallestOf, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Structure } from '../../ir/structure.js';
import { joinVectors } from '../../ir/vectors.js';
import { create, type Definition, type Operator } from '../define.js';
import { boxOf, kinkOf } from '../sets/box.js';
import { pick, triples, where } from '../structure/conic.js';
import { type Form, liftedOf, termAt, termOf } from '../structure/lifted.js';
import { piece, unbounded } from '../structure/piecewise.js';
import { elementwiseOf, EVERYWHERE, smoothWith, withTraits } from '../traits.js';

const EXPONENT: Range = { min: 1, max: 1000, text: 'a number from 1 to 1000' };

interface PowerParameters {
  exponent: PerCoordinate;
  weight?: PerCoordinate;
  oneSided?: boolean;
}

/** t ≥ |x|^p when (t, 1, x) is in the power cone of exponent 1/p. Here x is u or, if one-sided, at least u. */
function powerForm(size: number, weight: Each, exponent: Each, oneSided: boolean): Form {
  const bent = where(size, (j) => entryOf(weight, j) && entryOf(exponent, j) > 1);
  const straight = where(size, (j) => entryOf(exponent, j) === 1);
  const count = bent.length;
  const slope = pick(weight, straight);
  const above = oneSided ? count : 0;
  return liftedOf(count + above, joinVectors([pick(weight, bent), new Float64Array(above)]), [
    triples(
      count,
      (k, entry, add) => add(1, [size + k, undefined, oneSided ? size + count + k : bent[k]][entry]),
      pick(exponent, bent).map((p) => 1 / p),
    ),
    termOf(boxOf(0, Infinity, above), (k, add) => {
      add(-1, bent[k]);
      add(1, size + count + k);
    }),
    termAt(kinkOf(straight.length, oneSided ? 0 : negateEach(slope), slope, 0), straight),
  ]);
}

function powerStructure(size: number, weight: Each, exponent: Each, oneSided: boolean): Structure<Primitive> {
  if (largestOf(mapEach(exponent, (p) => Math.abs((p - 1) * (p - 2)))) > 0)
    return powerForm(size, weight, exponent, oneSided);
  const slope = zipEach(weight, exponent, (w, p) => w * (2 - p));
  const curvature = zipEach(weight, exponent, (w, p) => 2 * w * (p - 1));
  return unbounded([0], oneSided ? piece(0) : piece(negateEach(slope), curvature), piece(slope, curvature));
}

export const powerDefinition: Definition<PowerParameters> = {
  kind: 'power',
  fields: ['exponent', 'weight', 'oneSided'],
  bind({ exponent, weight = 1, oneSided = false }, site) {
    const exponents = site.each(exponent, 'exponent', EXPONENT);
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    const side = Number(site.flag(oneSided, 'oneSided'));
    const least = smallestOf(exponents);
    // Only a square has a Lipschitz gradient.
    const traits =
      least === 2 && largestOf(exponents) === 2
        ? smoothWith(2 * largestOf(weights))
        : { forward: least > 1, constants: () => ({}) };
    return (size) =>
      withTraits(elementwiseOf('powerKernel', size, weights, exponents, side), {
        effort: 'iterative',
        ...traits,
        derivatives: least >= 2 ? EVERYWHERE : undefined,
        structure: () => powerStructure(size, weights, exponents, oneSided),
      });
  },
};

/**
 * Σ weight·|u|^exponent or, with `oneSided`, Σ weight·max(u, 0)^exponent, for exponent ≥ 1.
 *
 * @example
 * ```ts
 * evaluate(power({ exponent: 3, oneSided: true }), [2, -2]); // 8
 * ```
 */
export function power(parameters: PowerParameters): Operator {
  return create(powerDefinition, parameters);
}

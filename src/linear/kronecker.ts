import { refuse } from '../input/error.js';
import { collectCsr, once } from '../ir/csr.js';
import type { BoundMap, Csr } from '../ir/map.js';
import { type Binder, createMap, type LinearMap, type MapDefinition, type MapDescription } from './bind.js';
import { chainMaps, isWorthStoring, scaleMap } from './combine.js';
import { csrMap } from './compressed.js';
import { scalarMap } from './elementary.js';
import { checkFit, checkMaps, type Place } from './shape.js';

function kroneckerEntries(a: Csr, b: Csr, { size, cols }: BoundMap): Csr {
  return collectCsr((a.starts.length - 1) * size, a.indices.length * b.indices.length, (row, put) => {
    const [i, j] = [Math.floor(row / size), row % size];
    for (let k = a.starts[i]; k < a.starts[i + 1]; k++)
      for (let l = b.starts[j]; l < b.starts[j + 1]; l++)
        put(a.indices[k] * cols + b.indices[l], a.values[k] * b.values[l]);
  });
}

/** `factor` on each of the `count` rows of a matrix or, with `down`, on each of its columns. */
function repeated(factor: BoundMap, count: number, down: boolean): BoundMap {
  const { size, cols, cost, scalar } = factor;
  if (scalar !== undefined) return scalarMap(scalar, count * size);
  if (count === 1) return factor;
  const args = [factor, Number(down), { doubles: down ? size + cols : 0 }];
  const images = down || size !== 2 * cols ? undefined : factor.imageDifferences;
  const imageDifferences = images && { ...images, channels: count * images.channels };
  return { kernel: 'kroneckerMap', size: count * size, cols: count * cols, args, cost: count * cost, imageDifferences };
}

/** a ⊗ b, with the factors applied in the order that costs less. */
export function kroneckerMap(a: BoundMap, b: BoundMap): BoundMap {
  const [size, cols] = [a.size * b.size, a.cols * b.cols];
  if (!size || !cols)
    return csrMap(
      collectCsr(size, 0, () => {}),
      size,
      cols,
    );
  const [outer, inner] =
    a.cols * b.cost + b.size * a.cost < b.cols * a.cost + a.size * b.cost
      ? [repeated(a, b.size, true), repeated(b, a.cols, false)]
      : [repeated(b, a.size, false), repeated(a, b.cols, true)];
  const map =
    outer.scalar !== undefined
      ? scaleMap(outer.scalar, inner)
      : inner.scalar !== undefined
        ? scaleMap(inner.scalar, outer)
        : chainMaps(outer, inner);
  const [left, right] = [a.entries, b.entries];
  const count = a.cost * b.cost;
  if (map.entries || !left || !right || !isWorthStoring(count, map.cost)) return map;
  return { ...map, cost: Math.max(count, map.cost), entries: once(() => kroneckerEntries(left(), right(), b)) };
}

interface Parameters {
  maps: readonly LinearMap[];
}

function check({ maps }: Parameters, place: Place): ReturnType<typeof checkMaps> {
  const factors = checkMaps(maps, place, 2);
  return factors.length === 2 ? factors : refuse(`${place.field}.maps`, '2 maps', factors.length);
}

function bind(parameters: Parameters, place: Place, { part }: Binder): BoundMap {
  const factors = check(parameters, place);
  // A number is bound last, to take its size from what the other factor leaves.
  const turned = typeof factors[0].map === 'number';
  const [shaped, other] = turned ? factors.reverse() : factors;
  const first = part(shaped.map, { field: shaped.field });
  const left = place.cols === undefined ? place.rows && place.rows / first.size : place.cols / first.cols;
  const cols = typeof other.map === 'number' && left !== undefined ? Math.floor(left) || 1 : undefined;
  const second = part(other.map, { field: other.field, cols: cols === Infinity ? 1 : cols });
  checkFit(place, first.size * second.size, first.cols * second.cols);
  return turned ? kroneckerMap(second, first) : kroneckerMap(first, second);
}

export const kroneckerDefinition: MapDefinition<Parameters> = { kind: 'kronecker', fields: ['maps'], check, bind };

/**
 * The Kronecker product A ⊗ B, which takes a matrix U, stored by rows, to A·U·Bᵀ. One factor may be a number, for that
 * multiple of the identity: `kronecker(X, 1)` is U ↦ X·U.
 *
 * @example
 * ```ts
 * applyMap(kronecker([[1, 1]], 1), [1, 2, 3, 4]); // [4, 6]
 * ```
 */
export function kronecker(A: LinearMap, B: LinearMap): MapDescription {
  return createMap(kroneckerDefinition, { maps: [A, B] });
}

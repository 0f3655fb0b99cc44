import { checkFunction } from '../input/check.js';
import { watchWrites } from '../input/written.js';
import type { Callback } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { probedMap } from './combine.js';
import { checkShape, type Place } from './shape.js';

/** The parameters of `linearMap`. In both functions `out` arrives zeroed, and both arrays are reused between calls. */
export interface MatrixFree {
  /** [rows, columns] */
  shape: readonly number[];
  /** Writes M u to `out`. */
  apply: (u: Float64Array, out: Float64Array) => void;
  /** Writes Mᵀ u to `out`. */
  adjoint: (u: Float64Array, out: Float64Array) => void;
}

/** Nothing tells what a user's function costs. This is a guess, in multiply-adds for each coordinate. */
const COST = 16;

function callback(product: MatrixFree['apply'], field: string): Callback {
  checkFunction(product, field);
  return { call: watchWrites((u, out) => product(u, out), field, product.length > 1), field };
}

function bind({ shape, apply, adjoint }: MatrixFree, place: Place): BoundMap {
  const [size, cols] = checkShape(shape, place);
  const { field } = place;
  const scratch = { doubles: Math.max(size, cols) };
  const args = [callback(apply, `${field}.apply`), callback(adjoint, `${field}.adjoint`), scratch];
  return probedMap({ kernel: 'hostedMap', size, cols, args, cost: COST * (size + cols) });
}

const definition: MapDefinition<MatrixFree> = {
  kind: 'linearMap',
  fields: ['shape', 'apply', 'adjoint'],
  check: bind,
  bind,
};

/**
 * A map given by two functions. Try it with `checkAdjoint`: a wrong adjoint gives a wrong answer.
 *
 * @example
 * ```ts
 * const total = linearMap({
 *   shape: [1, 3],
 *   apply: (u, out) => void (out[0] = u[0] + u[1] + u[2]),
 *   adjoint: (u, out) => void out.fill(u[0]),
 * });
 * ```
 */
export function linearMap(parameters: MatrixFree): MapDescription {
  return createMap(definition, parameters);
}

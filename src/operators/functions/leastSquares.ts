import { checkEach, checkVector, NONNEGATIVE, type PerCoordinate, type Vector } from '../../input/check.js';
import { bindMap, type LinearMap } from '../../linear/bind.js';
import { create, type Definition, type Operator } from '../define.js';
import { squaredOf } from './squared.js';

interface LeastSquaresParameters {
  matrix: LinearMap;
  target?: Vector;
  weight?: PerCoordinate;
}

export const leastSquaresDefinition: Definition<LeastSquaresParameters> = {
  kind: 'leastSquares',
  fields: ['matrix', 'target', 'weight'],
  bind({ matrix, target, weight = 1 }, site) {
    const minus = target === undefined ? undefined : checkVector(target, site.at('target'));
    const weights = checkEach(weight, site.at('weight'), minus?.length, NONNEGATIVE);
    const rows = typeof weights === 'number' ? minus?.length : weights.length;
    return (size) => {
      const map = bindMap(matrix, site.at('matrix'), rows, size);
      return { form: 'composed', size, inner: squaredOf(map.size, weights), map, minus };
    };
  },
};

/**
 * ½·Σ weight·(matrix·u − target)², with one weight for all rows (default 1) or one for each.
 *
 * @example
 * ```ts
 * evaluate(leastSquares({ matrix: [[1, 1]], target: [1] }), [1, 2]); // 2
 * ```
 */
export function leastSquares(parameters: LeastSquaresParameters): Operator {
  return create(leastSquaresDefinition, parameters);
}

import { NONNEGATIVE, type PerCoordinate } from '../../input/check.js';
import { create, type Definition, type Operator } from '../define.js';
import { transformOf } from '../rules/transform.js';
import { l1Of } from './l1.js';

export const elasticNetDefinition: Definition<{ l1?: PerCoordinate; l2?: PerCoordinate }> = {
  kind: 'elasticNet',
  fields: ['l1', 'l2'],
  bind({ l1 = 1, l2 = 1 }, site) {
    const weight = site.each(l1, 'l1', NONNEGATIVE);
    const curvature = site.each(l2, 'l2', NONNEGATIVE);
    return (size) => transformOf(l1Of(size, weight), { curvature });
  },
};

/**
 * Σ (l1·|u| + ½·l2·u²), with both weights ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * prox(elasticNet({ l1: 1, l2: 3 }), [9, 0.5], 1); // [2, 0]
 * ```
 */
export function elasticNet(parameters: { l1?: PerCoordinate; l2?: PerCoordinate } = {}): Operator {
  return create(elasticNetDefinition, parameters);
}

import type { PerCoordinate } from '../../input/check.js';
import { negateEach } from '../../ir/each.js';
import { create, type Definition, type Operator } from '../define.js';
import { kinkOf } from '../sets/box.js';
import { bindWeighted } from '../traits.js';

export const hingeDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'hinge',
  fields: ['weight'],
  bind: (parameters, site) => bindWeighted((size, weight) => kinkOf(size, negateEach(weight), 0, 1))(parameters, site),
};

/**
 * Σ weight·max(0, 1 − u), with weight ≥ 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(hinge(), [2, -1]); // 2
 * ```
 */
export function hinge(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(hingeDefinition, parameters);
}

import { type Each, zipEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { create, type Definition, type Operator } from '../define.js';
import { bindMargin, type MarginParameters } from '../labels.js';
import { kinkOf } from '../sets/box.js';

function hingeOf(size: number, weight: Each, sign: Each): Primitive {
  const slope = (side: number): Each => zipEach(weight, sign, (w, s) => (s === side ? 0 : 0 - s * w));
  return kinkOf(size, slope(-1), slope(1), sign);
}

export const hingeDefinition: Definition<MarginParameters> = {
  kind: 'hinge',
  fields: ['weight', 'labels'],
  bind: (parameters, site) => bindMargin(parameters, site, hingeOf),
};

/**
 * Σ weight·max(0, 1 − u), with weight ≥ 0 (default 1). Given `labels` (0/1, ±1 or booleans), u is the score, and its
 * sign is turned where the label is not 1.
 *
 * @example
 * ```ts
 * evaluate(hinge(), [2, -1]); // 2
 * ```
 */
export function hinge(parameters: MarginParameters = {}): Operator {
  return create(hingeDefinition, parameters);
}

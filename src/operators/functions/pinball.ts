import { NONNEGATIVE, type PerCoordinate, type Range } from '../../input/check.js';
import { type Each, zipEach } from '../../ir/each.js';
import { create, type Definition, type Operator } from '../define.js';
import { kinkOf } from '../sets/box.js';

const QUANTILE: Range = { min: 0, max: 1, text: 'a number from 0 to 1' };

export const pinballDefinition: Definition<{ quantile?: PerCoordinate; weight?: PerCoordinate }> = {
  kind: 'pinball',
  fields: ['quantile', 'weight'],
  bind({ quantile = 0.5, weight = 1 }, site) {
    const quantiles = site.each(quantile, 'quantile', QUANTILE);
    const weights = site.each(weight, 'weight', NONNEGATIVE);
    const slope = (less: number): Each => zipEach(weights, quantiles, (w, q) => w * (q - less));
    return (size) => kinkOf(size, slope(1), slope(0), 0);
  },
};

/**
 * Σ weight·max(quantile·u, (quantile − 1)·u), with quantile from 0 to 1 (default 0.5). It fits that quantile when u is
 * the observation minus the prediction.
 *
 * @example
 * ```ts
 * evaluate(pinball({ quantile: 0.75 }), [4, -4]); // 4
 * ```
 */
export function pinball(parameters: { quantile?: PerCoordinate; weight?: PerCoordinate } = {}): Operator {
  return create(pinballDefinition, parameters);
}

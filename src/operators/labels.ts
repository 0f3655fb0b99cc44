/** The classes of observations, for losses whose argument is a score. */
import { checkLength, NONNEGATIVE, type PerCoordinate } from '../input/check.js';
import { refuse } from '../input/error.js';
import type { Each } from '../ir/each.js';
import type { Primitive } from '../ir/operator.js';
import type { Describe, Site } from './define.js';
import { withTraits } from './traits.js';

export interface MarginParameters {
  weight?: PerCoordinate;
  /** One for each coordinate: all 0 or 1, all −1 or 1, or booleans. */
  labels?: ArrayLike<number | boolean>;
}

/** Labels as ±1. A list with both 0 and −1 has three classes, and is refused. */
function checkSigns(labels: ArrayLike<unknown>, site: Site): Float64Array {
  const field = site.at('labels');
  const signs = new Float64Array(checkLength(labels, field, site.size));
  let negative: number | undefined;
  for (let j = 0; j < signs.length; j++) {
    const label = labels[j];
    const value = typeof label === 'boolean' ? Number(label) : label;
    if (value === 0 || value === -1) negative ??= value;
    if (value !== 1 && (negative === undefined || value !== negative))
      refuse(`${field}[${j}]`, negative === undefined ? '0 or 1, -1 or 1, or a boolean' : `${negative} or 1`, label);
    signs[j] = value === 1 ? 1 : -1;
  }
  return signs;
}

/** A loss of the margins sign·u. */
export function bindMargin(
  { weight = 1, labels }: MarginParameters,
  site: Site,
  describe: (size: number, weight: Each, sign: Each) => Primitive,
): Describe {
  const weights = site.each(weight, 'weight', NONNEGATIVE);
  const signs = labels === undefined ? 1 : checkSigns(labels, site);
  return (size) => withTraits(describe(size, weights, signs), { wantsLabels: labels === undefined });
}

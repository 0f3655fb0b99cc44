/** Total variation of signals and images. */
import { checkEach, NONNEGATIVE, type PerCoordinate } from '../../input/check.js';
import type { Each } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { differences2dMap, kroneckerMap, scalarMap } from '../../linear/build.js';
import { create, type Definition, type Operator, Site } from '../define.js';
import { checkBlockSize, checkShape2d, type Shape } from '../shape.js';
import { differencesForm } from '../structure/polyhedral.js';
import { groupNormOf } from './groups.js';
import { l1Of } from './l1.js';

function variationOf(size: number, weight: Each): Primitive {
  return {
    kernel: 'variationKernel',
    size,
    args: [{ each: weight }, { doubles: 8 * size }],
    steps: 'each',
    value: 'finite',
    structure: () => differencesForm(l1Of(size - 1, weight)),
  };
}

export const totalVariation1dDefinition: Definition<{ weight?: PerCoordinate }> = {
  kind: 'totalVariation1d',
  fields: ['weight'],
  bind({ weight = 1 }, site) {
    const weights = checkEach(weight, site.at('weight'), site.size && site.size - 1, NONNEGATIVE);
    return (size) => variationOf(size, weights);
  },
};

/**
 * Σ weight·|u[k + 1] − u[k]|, with one weight for all differences (default 1) or one for each. Its prox is exact.
 *
 * @example
 * ```ts
 * prox(totalVariation1d(), [0, 0, 6], 1); // [0.5, 0.5, 5]
 * ```
 */
export function totalVariation1d(parameters: { weight?: PerCoordinate } = {}): Operator {
  return create(totalVariation1dDefinition, parameters);
}

interface TotalVariationParameters {
  shape: Shape;
  weight?: PerCoordinate;
  isotropic?: boolean;
  channels?: number;
}

export const totalVariationDefinition: Definition<TotalVariationParameters> = {
  kind: 'totalVariation',
  fields: ['shape', 'weight', 'isotropic', 'channels'],
  bind({ shape, weight = 1, isotropic = true, channels = 1 }, site) {
    checkBlockSize(channels, 'channels', site, 1);
    const [height, width] = checkShape2d(shape, new Site(site.field, site.size && site.size / channels));
    const pixels = height * width;
    const weights = checkEach(weight, site.at('weight'), pixels, NONNEGATIVE);
    site.flag(isotropic, 'isotropic');
    return (size) => {
      if (channels === 1 && (height === 1 || width === 1)) return variationOf(size, weights);
      const inner = isotropic
        ? groupNormOf(2 * channels, 2 * size, weights)
        : l1Of(
            2 * size,
            typeof weights === 'number' ? weights : new Float64Array(2 * size).map((_, k) => weights[k % pixels]),
          );
      return {
        form: 'composed',
        size,
        inner,
        map: kroneckerMap(scalarMap(1, channels), differences2dMap(height, width)),
      };
    };
  },
};

/**
 * Σ weight·√(down² + right²) over the pixels of a `[height, width]` image stored by rows, with forward differences
 * that are zero past the edge. With `isotropic: false` it is Σ weight·(|down| + |right|). With `channels`, u holds
 * that many images one after another, and the root is over the differences of them all, so that they share edges.
 *
 * @example
 * ```ts
 * evaluate(totalVariation({ shape: [2, 2] }), [0, 3, 4, 4]); // 6
 * ```
 */
export function totalVariation(parameters: TotalVariationParameters): Operator {
  return create(totalVariationDefinition, parameters);
}

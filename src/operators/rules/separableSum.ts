/** Operators side by side on consecutive blocks of coordinates. */
import { checkInteger, checkObject } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import type { Bound } from '../../ir/operator.js';
import { selectionMap } from '../../linear/build.js';
import { create, type Definition, type Operator } from '../define.js';
import { countUp } from '../shape.js';
import { blocksOf } from './blocks.js';
import { checkParts } from './combine.js';
import { directOf } from './kernels.js';

/** An operator and the number of coordinates that it acts on. */
export interface SeparablePart {
  readonly fn: Operator;
  readonly size: number;
}

function separableSumOf(parts: readonly Bound[], size: number): Bound {
  const kernels = parts.filter((part) => !part.form);
  if (kernels.length === parts.length && kernels.every((part) => part.steps)) return blocksOf(kernels, size);
  const makers = parts.flatMap((part) => directOf(part) ?? []);
  const direct =
    makers.length === parts.length
      ? () =>
          blocksOf(
            makers.map((make) => make()),
            size,
          )
      : undefined;
  if (kernels.length === parts.length && kernels.every((part) => part.forward))
    return { ...blocksOf(kernels, size), direct };
  let end = 0;
  const placed = parts.map((inner): Bound => {
    end += inner.size;
    return { form: 'composed', size, inner, map: selectionMap(countUp(inner.size, 1, end - inner.size), size) };
  });
  return { form: 'sum', size, parts: placed, direct };
}

export const separableSumDefinition: Definition<{ parts: SeparablePart[] }> = {
  kind: 'separableSum',
  fields: ['parts'],
  bind({ parts }, site) {
    let total = 0;
    const describers = checkParts(parts, site).map((part, k) => {
      const { fn, size } = checkObject(part, site.at(`parts[${k}]`), ['fn', 'size']);
      const length = checkInteger(size, site.at(`parts[${k}].size`));
      const describe = site.operator(fn, `parts[${k}].fn`, length);
      total += length;
      return () => describe(length);
    });
    if (total !== (site.size ?? total)) refuse(site.at('parts'), `sizes that add up to ${site.size}`, total);
    return (size) =>
      separableSumOf(
        describers.map((describe) => describe()),
        size,
      );
  },
};

/**
 * The sum of functions of consecutive blocks of u, whose sizes add up to that of u. Of sets it is the product.
 *
 * @example
 * ```ts
 * evaluate(separableSum({ fn: l1(), size: 1 }, { fn: l2(), size: 2 }), [-1, 3, 4]); // 6
 * ```
 */
export function separableSum(...parts: SeparablePart[]): Operator {
  return create(separableSumDefinition, { parts });
}

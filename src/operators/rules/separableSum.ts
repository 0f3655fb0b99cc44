/** Operators side by side on consecutive blocks of coordinates. */
import { checkInteger, checkObject } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import type { Bound, Primitive } from '../../ir/operator.js';
import { selectionMap } from '../../linear/build.js';
import { create, type Definition, type Operator } from '../define.js';
import type { Constants } from '../monotone/constants.js';
import { countUp } from '../shape.js';
import { checkParts } from './combine.js';
import { kernelConjugate } from './conjugate.js';
import { directOf } from './kernels.js';

/** An operator and the number of coordinates that it acts on. */
export interface SeparablePart {
  readonly fn: Operator;
  readonly size: number;
}

function blockConstants(parts: readonly Primitive[]): Constants {
  const all = parts.map((part) => part.constants?.() ?? {});
  const worst = (name: keyof Constants, pick: (a: number, b: number) => number): number | undefined => {
    const found = all.map((constants) => constants[name] ?? NaN).reduce((a, b) => pick(a, b));
    return Number.isNaN(found) ? undefined : found;
  };
  return { cocoercivity: worst('cocoercivity', Math.min), lipschitz: worst('lipschitz', Math.max) };
}

function blocksOf(parts: readonly Primitive[], size: number): Primitive {
  const all = (test: (part: Primitive) => unknown): boolean => parts.every(test);
  const { value } = parts[0];
  const forward = all((part) => part.forward);
  return {
    kernel: 'blocksKernel',
    byBlock: true,
    size,
    args: parts,
    steps: all((part) => part.steps === 'each') ? 'each' : all((part) => part.steps) ? 'group' : undefined,
    forward,
    value: all((part) => part.value === value) ? value : all((part) => part.value) ? 'extended' : undefined,
    separable: all((part) => part.separable),
    preferForward: forward && !all((part) => !part.preferForward),
    external: !all((part) => !part.external),
    constants: forward ? () => blockConstants(parts) : undefined,
    conjugate: all((part) => part.steps) ? () => blocksOf(parts.map(kernelConjugate), size) : undefined,
  };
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

/** The fields that hold a set, or a list of sets that stands for their intersection. */
import type { Summand } from '../inclusion/model.js';
import { checkList } from '../input/check.js';
import { InputError } from '../input/error.js';
import type { Bound } from '../ir/operator.js';
import type { Operator } from '../operators/define.js';
import type { Binder } from './frontend.js';

/**
 * One set, or the intersection of several. A `resolvent` or `proximable` callback is taken to be a projection.
 *
 * @example
 * ```ts
 * const sets: Sets = [simplex(), box({ upper: 0.4 })];
 * ```
 */
export type Sets = Operator | readonly Operator[];

/** False only for what is known not to be a set: a user's resolvent may be a projection. */
function maybeSet(op: Bound): boolean {
  if (!op.form) return op.value !== 'finite' && !op.forward;
  return 'inner' in op ? maybeSet(op.inner) : op.parts.every(maybeSet);
}

export function bindSets(value: unknown, path: string, size: number, binder: Binder): Summand[] {
  const bind = (set: unknown, field: string): Summand => {
    const op = binder.operator(set, field, size);
    if (!maybeSet(op)) throw new InputError(field, 'expected a set such as box(), found a function or an operator');
    return { op, field };
  };
  if (Array.isArray(value))
    return checkList(value, path, 'an array of sets').map((set, k) => bind(set, `${path}[${k}]`));
  return value === undefined ? [] : [bind(value, path)];
}

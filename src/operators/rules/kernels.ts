/** The step from any operator to one kernel with a resolvent, where there is one. */
import type { Bound, Primitive } from '../../ir/operator.js';

/** Something that makes that kernel, or undefined. */
export function directOf(op: Bound): (() => Primitive) | undefined {
  return !op.form && op.steps ? () => op : op.direct;
}

/** `direct` for a compound that `change` made from `op`. */
export function directThrough(op: Bound, change: (kernel: Primitive) => Primitive): (() => Primitive) | undefined {
  const direct = directOf(op);
  return direct && (() => change(direct()));
}

/** A model is convex if every function has a weight of the right sign in the objective and in each constraint. */
import { InputError } from '../input/error.js';
import type { Relation } from './expression.js';
import type { Forms } from './forms.js';
import { describe, type Node } from './node.js';

/** The functions in `sign` times a scalar, with their weights, which must not be negative. `sign` 0 allows none. */
export function functionsIn(forms: Forms, node: Node, sign: number, field: string): Map<Node, number> {
  const weights = new Map<Node, number>();
  if (!node.curved) return weights;
  forms.visit(forms.get(node), (source, _row, _at, value) => {
    if (source.node.op === 'apply') weights.set(source.node, (weights.get(source.node) ?? 0) + (sign || 1) * value);
  });
  for (const [fn, weight] of weights) {
    if (!weight) weights.delete(fn);
    else if (weight < 0 || !sign) {
      const rule = sign
        ? 'a convex function may only be minimised or held below a bound, and its negative maximised or held above one'
        : 'only an affine expression may be held equal to something, or between two bounds';
      throw new InputError(field, `not convex, because of ${describe(fn)} in ${describe(node)}: ${rule}`);
    }
  }
  return weights;
}

/** 1 for an upper bound, −1 for a lower one, and 0 for both. */
export const signOf = ({ lower, upper }: Relation): number => +!!upper - +!!lower;

export function checkRelation(forms: Forms, relation: Relation, field: string): Map<Node, number> {
  const { node } = relation;
  if (node.curved && node.size > 1)
    throw new InputError(
      field,
      `expected a scalar, as ${describe(node)} has a function of variables; require each entry on its own`,
    );
  return functionsIn(forms, node, signOf(relation), field);
}

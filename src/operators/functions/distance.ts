/** Distances to a set. */
import { POSITIVE } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import type { Bound, Primitive } from '../../ir/operator.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { envelopeOf, INVERTIBLE } from '../rules/envelope.js';
import { directThrough } from '../rules/kernels.js';
import { convolutionForm } from '../structure/lifted.js';
import { l2Of } from './euclidean.js';

/** A user's own prox is taken at its word. */
function isSet(op: Bound): boolean {
  if (!op.form) return op.value === 'indicator' || Boolean(op.external && op.steps);
  return 'parts' in op ? op.parts.every(isSet) : isSet(op.inner);
}

function bindSet(set: Operator, site: Site): Describe {
  const describe = site.operator(set, 'set');
  return (size) => {
    const op = describe(size);
    return isSet(op) ? op : refuse(site.at('set'), 'a set such as box() or l2Ball()', set.kind);
  };
}

function distanceOf(set: Primitive, weight: number): Primitive {
  const { size, external } = set;
  return {
    kernel: 'distanceKernel',
    size,
    args: [set, weight, { doubles: size }, { doubles: size }],
    steps: 'one',
    value: 'finite',
    external,
    structure: () => convolutionForm(set, l2Of(size, weight, false)),
  };
}

export const distanceDefinition: Definition<{ set: Operator; weight?: number }> = {
  kind: 'distance',
  fields: ['set', 'weight'],
  bind({ set, weight = 1 }, site) {
    site.number(weight, 'weight', POSITIVE);
    const describe = bindSet(set, site);
    return (size) => {
      const op = describe(size);
      if (!op.form) return distanceOf(op, weight);
      return {
        form: 'parallel',
        size,
        parts: [op, l2Of(size, weight, false)],
        direct: directThrough(op, (kernel) => distanceOf(kernel, weight)),
      };
    };
  },
};

/**
 * weight·(the Euclidean distance from u to the set), with weight > 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(distance({ set: l2Ball() }), [3, 4]); // 4
 * ```
 */
export function distance(parameters: { set: Operator; weight?: number }): Operator {
  return create(distanceDefinition, parameters);
}

export const squaredDistanceDefinition: Definition<{ set: Operator; weight?: number }> = {
  kind: 'squaredDistance',
  fields: ['set', 'weight'],
  bind({ set, weight = 1 }, site) {
    site.number(weight, 'weight', INVERTIBLE);
    const describe = bindSet(set, site);
    return (size) => envelopeOf(describe(size), 1 / weight);
  },
};

/**
 * ½·weight·(the Euclidean distance from u to the set)², with weight > 0 (default 1).
 *
 * @example
 * ```ts
 * evaluate(squaredDistance({ set: l2Ball() }), [3, 4]); // 8
 * ```
 */
export function squaredDistance(parameters: { set: Operator; weight?: number }): Operator {
  return create(squaredDistanceDefinition, parameters);
}

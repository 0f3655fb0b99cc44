/** Operators and functions that the user computes. */
import { checkFunction } from '../../input/check.js';
import { refuse } from '../../input/error.js';
import { watchWrites } from '../../input/written.js';
import type { Callback } from '../../ir/kernel.js';
import { create, type Definition, type Describe, type Operator, Site } from '../define.js';
import { checkConstants, type Constants } from './constants.js';

/** Writes its result to `out`, which arrives zeroed. */
export type ForwardCallback = (u: Float64Array, out: Float64Array) => void;
/** Writes its result to `out`, which arrives zeroed. A promise is allowed in the asynchronous entry points. */
export type ResolventCallback = (u: Float64Array, step: number, out: Float64Array) => void | Promise<void>;
export type ValueCallback = (u: Float64Array) => number;

function valueSlot(value: ValueCallback | undefined, site: Site): Callback[] {
  if (value === undefined) return [];
  const field = site.at('value');
  checkFunction(value, field);
  return [
    {
      field,
      call: (u) => {
        const result = value(u);
        return typeof result === 'number' ? result : refuse(field, 'a function that returns a number', result);
      },
    },
  ];
}

function bindForward(apply: ForwardCallback, field: string, constants: Constants, values: Callback[]): Describe {
  checkFunction(apply, field);
  return (size) => ({
    kernel: 'forwardKernel',
    size,
    args: [{ field, call: watchWrites((u, out) => apply(u, out), field, apply.length > 1) }, ...values],
    forward: true,
    external: true,
    value: values.length ? 'finite' : undefined,
    constants: () => constants,
  });
}

function bindResolvent(apply: ResolventCallback, field: string, values: Callback[]): Describe {
  checkFunction(apply, field);
  return (size) => ({
    kernel: 'resolventKernel',
    userResolvent: true,
    size,
    args: [{ field, call: watchWrites((u, out, step) => apply(u, step, out), field, apply.length > 2) }, ...values],
    steps: 'one',
    external: true,
    value: values.length ? 'extended' : undefined,
  });
}

interface ForwardParameters {
  apply: ForwardCallback;
  cocoercivity?: number;
  lipschitz?: number;
}

const forwardDefinition: Definition<ForwardParameters> = {
  kind: 'forward',
  fields: ['apply', 'cocoercivity', 'lipschitz'],
  bind({ apply, ...rest }, site) {
    const { cocoercivity, lipschitz = cocoercivity && 1 / cocoercivity } = checkConstants(rest, site);
    return bindForward(apply, site.at('apply'), { cocoercivity, lipschitz }, []);
  },
};

/**
 * A single-valued monotone operator. The automatic method finds its own steps when no constant is given.
 *
 * @example
 * ```ts
 * const rotation = forward({ apply: (u, out) => out.set([u[1], -u[0]]), lipschitz: 1 });
 * ```
 */
export function forward(parameters: ForwardParameters): Operator {
  return create(forwardDefinition, parameters);
}

const resolventDefinition: Definition<{ apply: ResolventCallback }> = {
  kind: 'resolvent',
  fields: ['apply'],
  bind: ({ apply }, site) => bindResolvent(apply, site.at('apply'), []),
};

/**
 * A maximally monotone operator A, given by out = (Id + step·A)⁻¹ u.
 *
 * @example
 * ```ts
 * const identity = resolvent({ apply: (u, step, out) => out.set(u.map((x) => x / (1 + step))) });
 * ```
 */
export function resolvent(parameters: { apply: ResolventCallback }): Operator {
  return create(resolventDefinition, parameters);
}

interface SmoothParameters {
  gradient: ForwardCallback;
  value?: ValueCallback;
  lipschitz?: number;
}

const smoothDefinition: Definition<SmoothParameters> = {
  kind: 'smooth',
  fields: ['gradient', 'value', 'lipschitz'],
  bind({ gradient, value, lipschitz }, site) {
    checkConstants({ lipschitz }, site);
    const constants = lipschitz === undefined ? {} : { lipschitz, cocoercivity: 1 / lipschitz };
    const describe = bindForward(gradient, site.at('gradient'), constants, valueSlot(value, site));
    return (size) => Object.assign(describe(size), { gradient: true });
  },
};

/**
 * A differentiable convex function, given by its gradient. Without `value`, results have no objective.
 *
 * @example
 * ```ts
 * const cosh = smooth({ gradient: (u, out) => out.set(u.map(Math.sinh)) });
 * ```
 */
export function smooth(parameters: SmoothParameters): Operator {
  return create(smoothDefinition, parameters);
}

const proximableDefinition: Definition<{ prox: ResolventCallback; value?: ValueCallback }> = {
  kind: 'proximable',
  fields: ['prox', 'value'],
  bind: ({ prox, value }, site) => bindResolvent(prox, site.at('prox'), valueSlot(value, site)),
};

/**
 * A convex function f, given by out = argmin f(p) + ‖p − u‖²/(2·step). Without `value`, results have no objective.
 *
 * @example
 * ```ts
 * const positive = proximable({ prox: (u, step, out) => out.set(u.map((x) => Math.max(x, 0))) });
 * ```
 */
export function proximable(parameters: { prox: ResolventCallback; value?: ValueCallback }): Operator {
  return create(proximableDefinition, parameters);
}

/** The reference trajectories, as arguments of `solve`. */
import { affine, box, l1 } from 'saddleform';

export const TRAJECTORIES = ['any', 'nearest'].flatMap((kind) =>
  ['full', 'blocks', 'delayed'].map((mode) => `${kind}-${mode}`),
);

const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, change(value)]));

/** An operator that the data shares is shared in the problem too. */
const made = new WeakMap();

function withOperators({ monotone, cocoercive, lipschitz, parallel, ...rest }) {
  const { kind, ...parameters } = monotone ?? {};
  if (monotone && !made.has(monotone)) made.set(monotone, { box, l1 }[kind](parameters));
  return {
    ...rest,
    monotone: monotone && made.get(monotone),
    cocoercive: cocoercive && affine(cocoercive),
    lipschitz: lipschitz && affine(lipschitz),
    ...(parallel && { parallel: withOperators(parallel) }),
  };
}

export function problemOf({ variables, couplings, interaction }) {
  return {
    variables: mapValues(variables, withOperators),
    couplings: mapValues(couplings, withOperators),
    interaction: interaction && affine(interaction),
  };
}

export function optionsOf({ nearest, window, maxDelay, start, iterations }) {
  const step = (symbol) => (name, n) => iterations[n][symbol][name];
  return {
    method: 'plain',
    tolerance: 0,
    nearest: nearest ? 'state' : undefined,
    start,
    steps: { gamma: step('gamma'), mu: step('mu'), nu: step('nu'), sigma: step('sigma') },
    relaxation: (n) => iterations[n].relaxation ?? 1,
    schedule: { window, select: (n) => iterations[n].active },
    delay: { max: maxDelay, lag: (name, n) => iterations[n].lag[name] },
  };
}

/** A state as one array, in an order that does not depend on the order of its members. */
export const flatten = (state) =>
  ['x', 'y', 'z', 'v'].flatMap((part) =>
    Object.keys(state[part] ?? {})
      .sort()
      .flatMap((name) => [...state[part][name]]),
  );

/** Sites that each hold a weighted distance to a centre of their own, with an L1 term: the optimum is a formula. */
import { l1, proximable } from 'saddleform';
import { seeded } from '../random.js';

const WEIGHT = 0.8;

export const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Resolves after `count` turns of the event loop, which orders arrivals without a clock. */
export async function turns(count) {
  for (let turn = 0; turn < count; turn++) await new Promise(setImmediate);
}

/** `through(work, site, out)` decides when and whether a site's prox does its `work`. */
export function consensus({ sites = 4, size = 5, through = (work) => work(), named = true } = {}) {
  const random = seeded(7);
  const data = Array.from({ length: sites }, () => ({
    centre: random.vector(size),
    weights: random.vector(size).map((entry) => 0.5 + entry * entry),
  }));
  const terms = data.map(({ centre, weights }, site) => {
    const solveAt = (u, step) => u.map((entry, j) => (entry + step * weights[j] * centre[j]) / (1 + step * weights[j]));
    const fn = proximable({ prox: (u, step, out) => through(() => out.set(solveAt(u, step)), site, out) });
    return { fn, of: 'w', ...(named && { name: `site${site}` }) };
  });
  const optimum = Array.from({ length: size }, (_, j) => {
    const pull = data.reduce((sum, { centre, weights }) => sum + weights[j] * centre[j], 0);
    const total = data.reduce((sum, { weights }) => sum + weights[j], 0);
    return (Math.sign(pull) * Math.max(Math.abs(pull) - WEIGHT, 0)) / total;
  });
  return { problem: { variables: { w: size }, terms: [{ fn: l1({ weight: WEIGHT }), of: 'w' }, ...terms] }, optimum };
}

/** Answers after a seeded number of turns; one call in ten takes far longer. */
export function unevenly(seed) {
  const { uniform, integer } = seeded(seed);
  return (work) => turns(uniform() < 0.1 ? 12 : integer(1, 2)).then(work);
}

/** One seeded problem, changed, solved and judged in the terms of the original by code that owes nothing to the library. */
import * as saddleform from 'saddleform';
import { distance, dot, largest, minus, norm, times } from '../algebra.js';
import { seeded } from '../random.js';
import { CHANGES } from './changes.js';
import { GAME_CHANGES, gameTrial } from './games.js';
import { FAMILIES, LOSSES } from './planted.js';
import { statementsOf } from './state.js';

export const FAMILY_NAMES = [...Object.keys(FAMILIES), 'game'];
export const changesOf = (family) => Object.keys(family === 'game' ? GAME_CHANGES : CHANGES);

const excess = (values, { lower, upper }) =>
  Math.max(0, ...values.map((value, i) => Math.max(lower[i] - value, value - upper[i])));

/** The objective at x, and how far x is outside its constraints. */
function measure(problem, x) {
  let objective = dot(problem.q, x) + (problem.P ? dot(x, times(problem.P, x)) / 2 : 0);
  let outside = excess(x, problem);
  for (const term of problem.terms) {
    const u = term.b ? minus(times(term.A, x), term.b) : times(term.A, x);
    if (term.kind === 'rows') outside = Math.max(outside, excess(u, term));
    else if (term.kind === 'cone') outside = Math.max(outside, norm(u.slice(1)) - u[0]);
    else objective += u.reduce((sum, entry) => sum + (LOSSES[term.kind]?.value(entry) ?? entry * Math.log(entry)), 0);
  }
  return { objective, outside };
}

function plantedTrial(random, n, changes, family) {
  const original = FAMILIES[family](random, n);
  const start = { ...original, back: (x) => x, blur: Number.EPSILON };
  const problem = changes.reduce((changed, name) => CHANGES[name](changed, random), start);
  const statements = statementsOf(problem);
  const [entry, state] = statements[random.integer(0, statements.length - 1)];
  const error = (result) => {
    const x = problem.back(Array.from(result.x.x ?? result.x));
    const size = 1 + largest(original.x);
    const [found, best] = [measure(original, x), measure(original, original.x)];
    const scale = 1 + Math.abs(best.objective) + dot(original.q.map(Math.abs), original.x.map(Math.abs));
    return Math.max(
      found.outside / (10 * size),
      original.skew ? 0 : Math.abs(found.objective - best.objective) / scale,
      // Without an exact answer, the tolerance holds the objective more tightly than the point.
      original.unique ? (distance(x, original.x) / size) * (result.exact ? 1 : 0.1) : 0,
    );
  };
  return { entry, state, status: original.status, error, blur: problem.blur };
}

/** `verdict` is 'right', 'false' or 'none'. An answer that claims to be exact is held to rounding. */
export function trial(family, changes, seed, n, options) {
  const made = (family === 'game' ? gameTrial : plantedTrial)(seeded(seed), n, changes, family);
  const problem = made.state();
  const result = saddleform[made.entry](problem, options);
  const error = result.status === 'solved' && made.status === 'solved' ? made.error(result) : 0;
  const allowed = (result.exact ? 1e-10 : 1e-5) + 100 * made.blur;
  const decided = ['solved', 'infeasible', 'unbounded'].includes(result.status);
  const verdict = !decided ? 'none' : result.status === made.status && error <= allowed ? 'right' : 'false';
  return { verdict, entry: made.entry, problem, result, error };
}

/** About a third of a family's changes, and at least two. */
export function someChanges(family, seed) {
  const random = seeded(~seed);
  for (;;) {
    const changes = changesOf(family).filter(() => random.uniform() < 0.3);
    if (changes.length > 1) return changes;
  }
}

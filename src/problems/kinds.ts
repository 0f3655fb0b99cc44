/** Tells the kinds of problem apart, for the entry points that take any of them. */
import { checkObject } from '../input/check.js';
import type { Frontend } from './frontend.js';
import { gameFrontend } from './game.js';
import { inclusionFrontend } from './inclusion.js';
import { lpFrontend } from './lp/index.js';
import { minimizeFrontend } from './minimize.js';
import { qpFrontend } from './qp.js';
import { viFrontend } from './vi.js';

export function frontendOf(problem: unknown): Frontend<unknown> {
  const given = checkObject(problem, 'problem');
  if ('terms' in given) return minimizeFrontend;
  if ('players' in given) return gameFrontend;
  if ('operator' in given || 'set' in given || 'parts' in given) return viFrontend;
  if ('q' in given || 'P' in given || 'A' in given) return qpFrontend;
  const named = !('couplings' in given) && ['constraints', 'objective', 'optimize'].some((field) => field in given);
  return named ? lpFrontend : inclusionFrontend;
}

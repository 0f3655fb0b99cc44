/** Coordinate descent (assembly/methods/coordinate-descent/). */
import { engineFootprint } from '../../engine/layout.js';
import type { Method, Proposal } from '../../engine/method.js';
import { problemFootprint } from '../../engine/problem.js';
import { SLICE_NANOSECONDS } from '../../ir/tuning.js';
import { entriesIn, formOf } from './form.js';
import { allocateDescent, descentBytes } from './workspace.js';

export { formOf as descentFormOf };

export const proposeCoordinateDescent: Proposal = (arena, { inclusion, run }) => {
  const form = !run && formOf(inclusion);
  if (!form || descentBytes(form) + problemFootprint(inclusion) + engineFootprint(inclusion) > arena.room)
    return undefined;
  const method: Method = {
    name: 'coordinate-descent',
    kernel: 'coordinateDescentMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    stateSize: ({ n, m }) => [n + m, n + m],
    allocate: (space) => allocateDescent(space, inclusion, form),
  };
  const cost = Math.max(2 * entriesIn(form.pieces), SLICE_NANOSECONDS / 4);
  return { method, plain: false, memory: 0, period: 0, sweeps: 0, cost };
};

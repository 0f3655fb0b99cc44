/** A cached factor beside forward operators that are not affine (assembly/methods/graph-forward.ts). */
import type { Method } from '../engine/method.js';
import { allocateFactorised } from './factorised.js';

export const graphForward: Method = {
  name: 'graph-forward',
  kernel: 'graphForwardMethod',
  deferred: true,
  factorised: true,
  stateSize: ({ n, m }) => [2 * (n + m), 2 * (n + m)],
  allocate: allocateFactorised,
};

/** Douglas–Rachford splitting on a cached factor (assembly/methods/douglas-rachford/). */
import type { Method } from '../engine/method.js';
import { allocateFactorised } from './factorised.js';

export const douglasRachford: Method = {
  name: 'douglas-rachford',
  kernel: 'douglasRachfordMethod',
  deferred: true,
  factorised: true,
  stateSize: ({ n, m }) => [n + m, n + m],
  allocate: allocateFactorised,
};

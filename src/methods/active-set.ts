/** Stands in for a method while the exact finish works alone. It never steps, and its engine only tests the answer. */
import { EngineLayout } from '../../build/bindings.js';
import type { Method } from '../engine/method.js';

export const activeSet: Method = {
  name: 'active-set',
  kernel: 'activeSetMethod',
  deferred: false,
  factorised: false,
  lean: true,
  idle: true,
  stateSize: () => [0, 0],
  allocate: (arena) => ({ at: arena.bytes(EngineLayout.bytes) }),
};

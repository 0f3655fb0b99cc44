/** The primal-dual method on products alone (assembly/methods/primal-dual/). */
import { PrimalDualLayout } from '../../build/bindings.js';
import type { Method } from '../engine/method.js';

export const primalDual: Method = {
  name: 'primal-dual',
  kernel: 'primalDualMethod',
  deferred: true,
  factorised: false,
  stateSize: ({ n, m }) => [n + m, 2 * n + m],
  allocate(arena, { n, m }) {
    const point = arena.doubles(n + m);
    const at = arena.record(PrimalDualLayout, { point });
    return {
      at,
      preview(fresh) {
        if (fresh) arena.core.exports.primalHalf(at, 0);
        return point;
      },
    };
  },
};

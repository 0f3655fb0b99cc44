/** The workspace that the factorised methods share (assembly/methods/factorised.ts). */
import { FactorisedLayout, KktLayout } from '../../build/bindings.js';
import type { Method } from '../engine/method.js';

export const allocateFactorised: Method['allocate'] = (arena, { n, m }, { factor }) => {
  const kkt = arena.record(KktLayout, {
    factor: factor?.at ?? 0,
    anchor: arena.doubles(n + m),
    multipliers: arena.doubles(n + m),
    image: arena.doubles(n + m),
    diagonal: arena.doubles(n + m),
  });
  return {
    at: arena.record(FactorisedLayout, { kkt }),
    factorisations: () => arena.core.get(kkt, KktLayout.fields.factorisations),
  };
};

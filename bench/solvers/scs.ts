/** SCS. A re-solve starts from the last solution; the package cannot keep a factorisation. */
import { createRequire } from 'node:module';
import { toConic } from './conic.js';
import type { Backend } from './program.js';

interface Solution {
  readonly status: string;
  readonly x: number[];
  readonly y: number[];
  readonly info: { readonly iter: number };
}

/** The package has no types. */
interface Scs {
  readonly ScsSettings: new () => object;
  setDefaultSettings(settings: object): void;
  solve(data: object, cone: object, settings: object, start?: Solution): Solution;
}

const scs = await (createRequire(import.meta.url)('scs-solver') as () => Promise<Scs>)();

export const backend: Backend = (programs, tolerance = 1e-4) => {
  const { P, A, zero, nonnegative, secondOrder, offsets, multipliers } = toConic(programs[0]);
  const matrices = {
    ...{ A_x: A.values, A_i: A.indices, A_p: A.starts },
    ...(P.values.length > 0 && { P_x: P.values, P_i: P.indices, P_p: P.starts }),
  };
  const steps = programs.map((program) => {
    const b = offsets(program);
    return { ...matrices, m: b.length, n: program.q.length, b, c: program.q };
  });
  const cone = {
    z: zero,
    l: nonnegative,
    ...(secondOrder.length > 0 && { q: secondOrder, qsize: secondOrder.length }),
  };
  const [cold, warm] = [false, true].map((warmStart) => {
    const settings = new scs.ScsSettings();
    scs.setDefaultSettings(settings);
    return Object.assign(settings, { epsAbs: tolerance, epsRel: tolerance, verbose: 0, warmStart });
  });
  return () => {
    let last: Solution | undefined;
    return steps.map((data) => {
      const { status, info, x, y } = (last = last ? scs.solve(data, cone, warm, last) : scs.solve(data, cone, cold));
      return { status: status.toLowerCase(), iterations: info.iter, x, y: () => multipliers(y) };
    });
  };
};

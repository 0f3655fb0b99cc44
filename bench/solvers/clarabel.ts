/** Clarabel, through the Wasm export inside cvxjs. That offers no warm start and keeps nothing between calls. */
import { loadWasm } from 'cvxjs';
import { type Columns, toConic } from './conic.js';
import type { Backend } from './program.js';

const wasm = await loadWasm();

const typed = ({ starts, indices, values }: Columns) =>
  [Uint32Array.from(starts), Uint32Array.from(indices), Float64Array.from(values)] as const;

export const backend: Backend = (programs, tolerance = 1e-8) => {
  const conic = toConic(programs[0]);
  const [P, A] = [conic.P, conic.A].map(typed);
  const vectors = programs.map((program) => [program.q, conic.offsets(program)].map((u) => Float64Array.from(u)));
  const cones = JSON.stringify({
    zero: conic.zero,
    nonneg: conic.nonnegative,
    soc: conic.secondOrder,
    exp: 0,
    power: [],
  });
  const gaps = { tol_gap_abs: tolerance, tol_gap_rel: tolerance };
  const settings = JSON.stringify({ verbose: false, max_iter: 200, time_limit: 1e10, ...gaps });
  return () =>
    vectors.map(([q, b]) => {
      const { status, iterations, x, z } = wasm.solve(...P, q, ...A, b, q.length, b.length, cones, settings);
      return {
        status: status === 'optimal' ? 'solved' : status,
        iterations,
        x: x ?? [],
        y: () => conic.multipliers(z ?? []),
      };
    });
};

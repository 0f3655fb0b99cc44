/** Clarabel, through the Wasm export inside cvxjs. That offers no warm start and keeps nothing between calls. */
import { loadWasm } from 'cvxjs';
import { type Columns, toConic } from './conic.js';
import type { Answer, Backend } from './program.js';

const wasm = await loadWasm();

const typed = ({ starts, indices, values }: Columns) =>
  [Uint32Array.from(starts), Uint32Array.from(indices), Float64Array.from(values)] as const;

/** A call that takes q and b, for Ax + s = b with s in the cones of `layout`. */
export function solveConic(hessian: Columns, matrix: Columns, layout: object, tolerance: number) {
  const [P, A] = [hessian, matrix].map(typed);
  const cones = JSON.stringify(layout);
  const gaps = { tol_gap_abs: tolerance, tol_gap_rel: tolerance };
  const settings = JSON.stringify({ verbose: false, max_iter: 200, time_limit: 1e10, ...gaps });
  return (q: Float64Array, b: Float64Array): Answer & { z: ArrayLike<number> } => {
    const { status, iterations, x, z } = wasm.solve(...P, q, ...A, b, q.length, b.length, cones, settings);
    return { status: status === 'optimal' ? 'solved' : status, iterations, x: x ?? [], z: z ?? [] };
  };
}

export const backend: Backend = (programs, tolerance = 1e-8) => {
  const conic = toConic(programs[0]);
  const layout = { zero: conic.zero, nonneg: conic.nonnegative, soc: conic.secondOrder, exp: 0, power: [] };
  const call = solveConic(conic.P, conic.A, layout, tolerance);
  const vectors = programs.map((program) => [program.q, conic.offsets(program)].map((u) => Float64Array.from(u)));
  return () =>
    vectors.map(([q, b]) => {
      const answer = call(q, b);
      return { ...answer, y: () => conic.multipliers(answer.z) };
    });
};

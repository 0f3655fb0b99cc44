/** Conic programs, which minimise qᵀx subject to Ax + b lying in a product of cones, put to saddleform and to Clarabel. */
import type { Operator } from 'saddleform';
import type { Library } from '../common/release.js';
import { byColumns } from './conic.js';
import { type Answer, put, type Triplets, triplets } from './program.js';
import { mapOf } from './saddleform.js';

interface Cone {
  readonly kind: 'zero' | 'nonnegative' | 'secondOrder' | 'rotated' | 'exponential' | 'power' | 'psd';
  readonly size: number;
  readonly exponent?: number;
}

export interface ConicProgram {
  readonly q: number[];
  readonly A: Triplets;
  readonly b: number[];
  readonly cones: readonly Cone[];
}

function setOf(library: Library, { kind, size, exponent = NaN }: Cone): Operator {
  if (kind === 'power') return library.powerCone({ exponent });
  if (kind === 'psd') return library.psdCone({ shape: [Math.sqrt(size), Math.sqrt(size)] });
  const { point, nonnegative, secondOrderCone, rotatedCone, exponentialCone } = library;
  return { zero: point, nonnegative, secondOrder: secondOrderCone, rotated: rotatedCone, exponential: exponentialCone }[
    kind
  ]();
}

export function ourCall(library: Library, { q, A, b, cones }: ConicProgram): () => Answer[] {
  const fn = library.separableSum(...cones.map((cone) => ({ fn: setOf(library, cone), size: cone.size })));
  const terms = [
    { fn: library.linear({ coefficients: Float64Array.from(q) }), of: 'x' },
    { fn, of: { x: mapOf(library, A, b.length, q.length) }, minus: Float64Array.from(b, (entry) => -entry) },
  ];
  return () => {
    const { status, iterations, x } = library.minimize({ variables: { x: q.length }, terms });
    return [{ status, iterations, x: x.x }];
  };
}

/** Clarabel takes the cones by kind, and a rotated one turned by 45°. Its Wasm build has no semidefinite cone. */
export async function clarabelCall({ q, A, b, cones }: ConicProgram, tolerance: number): Promise<() => Answer[]> {
  const { solveConic } = await import('./clarabel.js');
  const KINDS = ['zero', 'nonnegative', 'secondOrder', 'exponential', 'power'];
  let end = 0;
  const placed = cones.map((cone) => ({ ...cone, first: (end += cone.size) - cone.size }));
  const groups = KINDS.map((name) => placed.filter(({ kind }) => (kind === 'rotated' ? 'secondOrder' : kind) === name));
  /** For each row, the rows that it goes to and its coefficient there. */
  const targets: number[][][] = [];
  let row = 0;
  for (const { kind, first, size } of groups.flat()) {
    for (let k = 0; k < size; k++) {
      const turned = [
        [row, Math.SQRT1_2],
        [row + 1, k ? -Math.SQRT1_2 : Math.SQRT1_2],
      ];
      targets[first + k] = kind === 'rotated' && k < 2 ? turned : [[row + k, 1]];
    }
    row += size;
  }
  const [moved, offsets] = [triplets(), b.map(() => 0)];
  const sums = new Map<number, number>();
  A.values.forEach((value, k) => {
    for (const [to, factor] of targets[A.rows[k]]) {
      const key = to * q.length + A.cols[k];
      sums.set(key, (sums.get(key) ?? 0) - factor * value);
    }
  });
  for (const [key, value] of sums) put(moved, Math.floor(key / q.length), key % q.length, value);
  b.forEach((value, from) => targets[from].forEach(([to, factor]) => (offsets[to] += factor * value)));
  const [zero, nonneg, soc, exp, power] = groups;
  const total = (group: Cone[]): number => group.reduce((sum, { size }) => sum + size, 0);
  const layout = {
    zero: total(zero),
    nonneg: total(nonneg),
    soc: soc.map(({ size }) => size),
    exp: total(exp) / 3,
    power: power.map(({ exponent }) => exponent),
  };
  const call = solveConic(byColumns(triplets(), q.length), byColumns(moved, q.length), layout, tolerance);
  const vectors = [Float64Array.from(q), Float64Array.from(offsets)] as const;
  return () => [call(...vectors)];
}

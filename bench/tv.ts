/** Denoising a photograph: ½|u − f|² + 0.1·TV(u), with isotropic total variation. */
import { readFileSync } from 'node:fs';
import { minimize, squaredL2, totalVariation } from 'saddleform';
import { runSpecialist } from './baselines/specialists.js';
import type { Formulation, Instance } from './common/contest.js';
import { dataFolder, once, sum, vector } from './common/data.js';
import { flags } from './common/flags.js';
import { race } from './common/race.js';
import { duration } from './common/table.js';
import { primal } from './problems/formulate.js';
import { Builder, type Entry, put } from './solvers/program.js';

const SIDE = 256;
const WEIGHT = 0.1;
/** Published with the image, to a duality gap of 7e-8. */
const OPTIMUM = 409.1796956;
const pixels = readFileSync(new URL('camera-noisy-256.pgm', dataFolder('images'))).subarray(-SIDE * SIDE);

/** The rows of D for each pixel: the differences down and to the right, which are empty past the edge. */
function differences(side: number): Entry[][][] {
  const towards = (k: number, next: number, inside: boolean): Entry[] =>
    inside
      ? [
          [k, -1],
          [next, 1],
        ]
      : [];
  return Array.from({ length: side * side }, (_, k) => [
    towards(k, k + side, k + side < side * side),
    towards(k, k + 1, (k + 1) % side > 0),
  ]);
}

const apply = (row: Entry[], u: ArrayLike<number>): number => sum(row.length, (k) => row[k][1] * u[row[k][0]]);

/** A bound t ≥ |Du| at each pixel. */
function primalCones(f: Float64Array, D: Entry[][][]): Formulation {
  const program = new Builder();
  program.variables(
    f.length,
    f.map((value) => -value),
    1,
  );
  const t = program.variables(f.length, WEIGHT);
  D.forEach(([down, right], k) => program.cone([[t + k, 1]], 0, down, right));
  return primal(program);
}

/** ½|Dᵀp − f|² with |p| ≤ 0.1 at each pixel. Then u = f − Dᵀp. */
function dualCones(f: Float64Array, D: Entry[][][]): Formulation {
  const program = new Builder();
  const rows = D.flat();
  program.variables(
    rows.length,
    rows.map((row) => -apply(row, f)),
  );
  const columns = Array.from(f, (): Entry[] => []);
  rows.forEach((row, i) => row.forEach(([k, value]) => columns[k].push([i, value])));
  // Two different rows of D share at most one pixel.
  rows.forEach((row, i) => put(program.P, i, i, row.length));
  for (const column of columns)
    for (const [i, a] of column) for (const [j, b] of column) if (i !== j) put(program.P, i, j, a * b);
  D.forEach((_, k) => program.cone([], WEIGHT, [[2 * k, 1]], [[2 * k + 1, 1]]));
  return { programs: [program], recover: ([{ x }]) => f.map((value, k) => value - apply(columns[k], x)) };
}

function denoising(small: boolean): Instance {
  const side = small ? 24 : SIDE;
  const f = vector(side * side, (k) => pixels[Math.floor(k / side) * SIDE + (k % side)] / 255);
  const D = once(() => differences(side));
  const objective = (u: ArrayLike<number>): number =>
    sum(f.length, (k) => 0.5 * (u[k] - f[k]) ** 2 + WEIGHT * Math.hypot(...D()[k].map((row) => apply(row, u))));
  const direct = (tolerance?: number) => {
    const terms = [
      { fn: squaredL2(), of: 'u', minus: f },
      { fn: totalVariation({ shape: [side, side], weight: WEIGHT }), of: 'u' },
    ] as const;
    const { status, iterations, x } = minimize({ variables: { u: f.length }, terms }, { tolerance });
    return { status, iterations, x: x.u };
  };
  const optimum = once(() => (small ? objective(direct(1e-8).x) : OPTIMUM));
  return {
    direct,
    formulations: { 'dual cones': () => dualCones(f, D()), 'primal cones': () => primalCones(f, D()) },
    error: (u) => Math.abs(objective(u) / optimum() - 1),
  };
}

await race('Total-variation denoising', {
  work: 'TV denoising 256×256, to 1e-4',
  instance: denoising,
  accuracy: 1e-4,
  tolerance: 1e-4,
  peers: ['Clarabel', 'SCS'],
  cap: 20_000,
  plot: 'tv',
});
const native =
  flags.ours || flags.small
    ? undefined
    : runSpecialist('tv_denoise', () => ({ y: [...pixels].map((value) => value / 255) }));
if (native)
  console.log(`${native.name}: ${duration(native.ms)}, to ${(native.objective / OPTIMUM - 1).toExponential(1)}.\n`);
console.log('Image: Lav Varshney, CC0, as shipped with scikit-image.');

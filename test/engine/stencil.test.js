/** Total variation's fused pass, against the same terms written with a sparse matrix, which take the general passes. */
import { box, groupL2, l1, minimize, sparse, squaredL2, totalVariation } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { distance } from '../algebra.js';
import { seeded } from '../random.js';

function spelledOut({ shape: [height, width], weight, isotropic }) {
  const size = height * width;
  const [rows, cols, values] = [[], [], []];
  const difference = (row, from, to) => [rows.push(row, row), cols.push(from, to), values.push(-1, 1)];
  for (let k = 0; k < size; k++) {
    if (k + width < size) difference(k, k, k + width);
    if ((k + 1) % width) difference(size + k, k, k + 1);
  }
  const fn = isotropic
    ? groupL2({ groups: weight.map((_, k) => [k, size + k]), weight })
    : l1({ weight: [...weight, ...weight] });
  return { fn, of: { u: sparse({ shape: [2 * size, size], rows, cols, values }) } };
}

const fused = (parameters) => ({ fn: totalVariation(parameters), of: 'u' });

function solveBoth(shape, termsAround, options) {
  const { uniform } = seeded(shape[0] + 100 * shape[1]);
  const size = shape[0] * shape[1];
  const image = Array.from({ length: size }, (_, k) => (2 * k < size) + 0.5 * uniform());
  const weight = image.map((_, k) => (k % 7 === 3 ? 0 : 0.2 * uniform()));
  return [fused, spelledOut].map((write) => {
    const variation = (isotropic) => write({ shape, weight, isotropic });
    const terms = [{ fn: squaredL2(), of: 'u', minus: image }, ...termsAround(variation)];
    return minimize({ variables: { u: size }, terms }, { factorize: false, ...options });
  });
}

describe.each([
  ['isotropic', (variation) => [variation(true)]],
  ['anisotropic', (variation) => [variation(false)]],
  [
    'both, among other couplings',
    (variation) => [
      { fn: l1({ weight: 0.01 }), of: { u: 2 } },
      variation(true),
      variation(false),
      { fn: box({ upper: 3.6 }), of: { u: 3 } },
    ],
  ],
])('%s', (_, terms) => {
  it.each([[[2, 2]], [[2, 3]], [[3, 2]], [[5, 7]], [[6, 8]], [[9, 4]]])('solves an image of shape %j', (shape) => {
    const [ours, twin] = solveBoth(shape, terms, { tolerance: 1e-8 });
    expect([ours.status, twin.status]).toEqual(['solved', 'solved']);
    expect(distance(ours.x.u, twin.x.u)).toBeLessThan(1e-5);
  });

  it('takes the same steps on an image too large for acceleration', () => {
    const [ours, twin] = solveBoth([121, 123], terms, { tolerance: 0, maxIterations: 45 });
    expect(distance(ours.x.u, twin.x.u)).toBeLessThan(1e-9);
    expect(ours.objective).toBeCloseTo(twin.objective, 8);
  });
});

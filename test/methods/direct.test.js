/** The methods for one prox and for denoising, against the general primal-dual method. */
import { linear, minimize, monotoneCone, psdCone, simplex, squaredL2, totalVariation } from 'saddleform';
import { describe, expect, test } from 'vitest';
import { distance } from '../algebra.js';
import { seeded } from '../random.js';

describe('a problem that is one prox', () => {
  const random = seeded(5);
  const weight = random.vector(900).map((entry) => 0.1 + Math.abs(entry));
  test.each([
    ['a monotone fit', monotoneCone(), weight],
    ['a simplex', simplex(), weight],
    ['the nearest semidefinite matrix', psdCone({ shape: [30, 30] }), 2],
  ])('%s is exact after one iteration', (_, fn, slope) => {
    const terms = [
      { fn, of: 'x' },
      { fn: squaredL2({ weight: slope }), of: 'x', minus: random.vector(900), name: 'fit' },
      { fn: squaredL2(), of: 'x' },
      { fn: linear({ coefficients: random.vector(900) }), of: 'x' },
    ];
    const direct = minimize({ variables: { x: 900 }, terms });
    const iterated = minimize({ variables: { x: 900 }, terms }, { factorize: false, tolerance: 1e-10 });
    expect(direct).toMatchObject({ status: 'solved', exact: true, iterations: 1, plan: { method: 'proximal' } });
    expect(distance(direct.x.x, iterated.x.x)).toBeLessThan(1e-8);
    expect(distance(direct.v.fit, iterated.v.fit)).toBeLessThan(1e-8);
  });
});

describe('denoising a large image', () => {
  const denoising = (shape, isotropic, uniform, offset = 0) => {
    const random = seeded(shape[1]);
    const size = shape[0] * shape[1];
    const noisy = random.vector(size).map((noise, k) => offset + 0.1 * noise + ((k % shape[1]) >> 4) / 4);
    const weight = uniform ? 0.05 : noisy.map(() => 0.1 * random.uniform());
    const terms = [
      { fn: squaredL2({ weight: 2 }), of: 'u', minus: noisy },
      { fn: totalVariation({ shape, weight, isotropic }), of: 'u' },
    ];
    return { variables: { u: size }, terms };
  };

  test.each([
    [[64, 66], true, true],
    [[65, 67], true, false],
    [[65, 67], false, true],
    [[66, 64], false, false],
  ])('of %j, isotropic: %s, with one weight: %s', (shape, isotropic, uniform) => {
    const problem = denoising(shape, isotropic, uniform);
    const { status, objective, plan } = minimize(problem);
    const reference = minimize(problem, { factorize: false, tolerance: 1e-8 });
    expect([status, plan.method, reference.status]).toEqual(['solved', 'chambolle-pock', 'solved']);
    expect(Math.abs(objective / reference.objective - 1)).toBeLessThan(1e-6);
  });

  test('gives the same objective at an offset, and resumes from a limit', () => {
    const { objective } = minimize(denoising([64, 66], true, true));
    const far = denoising([64, 66], true, true, 1e5);
    const start = minimize(far, { maxIterations: 20 });
    expect(start.status).toBe('iteration-limit');
    for (const result of [minimize(far), minimize(far, { start })]) {
      expect(result.status).toBe('solved');
      expect(Math.abs(result.objective / objective - 1)).toBeLessThan(2e-6);
    }
  });
});

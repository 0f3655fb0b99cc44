/** Kernels that change their method on long arguments. */
import * as s from 'saddleform';
import { expect, it } from 'vitest';
import { seeded } from '../random.js';
import { prox } from './kernels.js';

it.each([0, 1, 6])('totalVariation1d is exact on smooth ramps, with steps over %i orders', (orders) => {
  const random = seeded(orders);
  for (const noise of [0, 0.01, 0.3]) {
    const u = random.vector(1500).map((x, k) => Math.sin(k / 200) + noise * x * (k > 700));
    const steps = u.map(() => 10 ** (orders * (random.uniform() - 0.5)));
    const weight = u.slice(1).map((_, k) => (k % 500 === 499 ? 0 : 2 + (k > 1000) * random.uniform()));
    const x = prox(s.totalVariation1d({ weight }), u, steps);
    // The running sum of (u − x)/step is within the weights, on their edge at each jump, and ends at 0.
    let [z, worst] = [0, 0];
    x.forEach((level, k) => {
      z += (u[k] - level) / steps[k];
      const jump = (x[k + 1] ?? level) - level;
      const bound = weight[k] ?? 0;
      worst = Math.max(worst, Math.abs(jump) > 1e-12 ? Math.abs(z + Math.sign(jump) * bound) : Math.abs(z) - bound);
    });
    expect(worst).toBeLessThan(1e-9);
  }
});

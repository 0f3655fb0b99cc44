import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { PNG } from 'pngjs';
import { expect, it } from 'vitest';
import { psnr } from '../../examples/common/images.js';
import { KERNEL, restoreTestCard, THRESHOLD, WEIGHT } from '../../examples/deblur.js';
import { distance, minus } from '../algebra.js';
import { clamp } from '../problems/vi-twins.js';
import { scratchFolder } from './run.js';

const SIDE = 128;

/** The objective and its gradient, with the Huber function written out. */
function naive(image, blurred) {
  const inside = (k) => Math.min(SIDE - 1, Math.max(0, k));
  const gradient = new Float64Array(image.length);
  let value = 0;
  image.forEach((pixel, k) => {
    const at = (down, right) => inside(Math.floor(k / SIDE) + down) * SIDE + inside((k % SIDE) + right);
    const taps = KERNEL.flatMap((row, a) => row.map((tap, b) => [at(4 - a, 4 - b), tap]));
    const residual = taps.reduce((sum, [j, tap]) => sum + tap * image[j], -blurred[k]);
    for (const [j, tap] of taps) gradient[j] += tap * residual;
    const neighbours = [at(1, 0), at(0, 1)];
    const slope = Math.hypot(...neighbours.map((j) => image[j] - pixel));
    value += residual ** 2 / 2 + WEIGHT * (slope < THRESHOLD ? slope ** 2 / (2 * THRESHOLD) : slope - THRESHOLD / 2);
    for (const j of neighbours) {
      const pull = (WEIGHT * (image[j] - pixel)) / Math.max(slope, THRESHOLD);
      gradient[j] += pull;
      gradient[k] -= pull;
    }
  });
  return { value, gradient };
}

it('deblurring minimises the Huber-TV objective, sharpens the image and writes both', () => {
  const folder = scratchFolder();
  const { truth, before, result } = restoreTestCard(SIDE, folder);
  const after = result.x.image;
  expect(result.status).toBe('solved');
  const { value, gradient } = naive(after, before);
  expect(Math.abs(result.objective / value - 1)).toBeLessThan(1e-5);
  expect(distance(after, clamp(0, 1)(minus(after, gradient)))).toBeLessThan(1e-5);
  expect(psnr(after, truth)).toBeGreaterThan(psnr(before, truth) + 6);
  for (const [name, image] of Object.entries({ before, after })) {
    const { width, data } = PNG.sync.read(readFileSync(join(folder, `${name}.png`)));
    expect(width).toBe(SIDE);
    expect(
      distance(
        image.map((_, k) => data[4 * k] / 255),
        clamp(0, 1)(image),
      ),
    ).toBeLessThan(0.002);
  }
});

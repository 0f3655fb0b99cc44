/** Grey images, stored by rows, with 0 for black and 1 for white. */
import { writeFileSync } from 'node:fs';
import { PNG } from 'pngjs';
import { noise } from './noise.js';

/** A test card with what deblurring finds hard: a gentle slope, sharp edges and thin bars. */
export function testCard(side: number): Float64Array {
  return Float64Array.from({ length: side * side }, (_, k) => {
    const [x, y] = [(k % side) / side, Math.floor(k / side) / side];
    const radius = Math.hypot(x - 0.3, y - 0.3);
    if (radius < 0.2) return radius < 0.07 ? 0.1 : 1 - 1.5 * radius;
    if (Math.abs(x - 0.74) + Math.abs(y - 0.3) < 0.18) return 0.05;
    if (y > 0.62 && y < 0.9 && x > 0.1 && x < 0.9) return Math.sin(25 * x + 45 * x * x) > 0 ? 0.9 : 0.15;
    return 0.3 + 0.3 * x;
  });
}

/** Adds uniform noise of at most `level`, the same on every run. */
export function withNoise(image: Float64Array, level: number): Float64Array {
  const random = noise(1);
  return image.map((value) => value + level * random());
}

/** The peak signal-to-noise ratio, in decibels. */
export function psnr(image: Float64Array, truth: Float64Array): number {
  return -10 * Math.log10(image.reduce((sum, value, k) => sum + (value - truth[k]) ** 2, 0) / image.length);
}

export function writePng(path: string, image: Float64Array, width: number): void {
  const png = new PNG({ width, height: image.length / width });
  Uint8ClampedArray.from(image, (value) => 255 * value).forEach((grey, k) =>
    png.data.set([grey, grey, grey, 255], 4 * k),
  );
  writeFileSync(path, PNG.sync.write(png));
}

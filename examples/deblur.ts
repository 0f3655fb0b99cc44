/** Deblurs an image with Huber total variation, and writes PNGs: `npx tsx examples/deblur.ts [FOLDER]`. */
import { mkdirSync, mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { applyMap, box, convolution, differences, groupL2, infimalConvolution, minimize, squaredL2 } from 'saddleform';
import { psnr, testCard, withNoise, writePng } from './common/images.js';
import { isScript } from './common/script.js';

const BINOMIAL = [1, 8, 28, 56, 70, 56, 28, 8, 1];
export const KERNEL = BINOMIAL.map((down) => BINOMIAL.map((across) => (down * across) / 256 ** 2));
export const WEIGHT = 0.002;
export const THRESHOLD = 0.01;

const blur = (side: number) => convolution({ shape: [side, side], kernel: KERNEL, boundary: 'nearest' });

export function deblur(blurred: Float64Array, side: number) {
  const pixels = side * side;
  // Each pixel's slope splits into a jump, charged by its length, and a ripple, charged by its square. The best split
  // costs the Huber function of the slope, which keeps edges sharp and does not turn gentle slopes into stairs.
  const slopes = Array.from({ length: pixels }, (_, k) => [k, pixels + k]);
  const huberTV = infimalConvolution(
    groupL2({ groups: slopes, weight: WEIGHT }),
    squaredL2({ weight: WEIGHT / THRESHOLD }),
  );
  return minimize({
    variables: { image: pixels },
    terms: [
      { fn: squaredL2(), of: { image: blur(side) }, minus: blurred },
      { fn: huberTV, of: { image: differences({ shape: [side, side] }) } },
      { fn: box({ lower: 0, upper: 1 }), of: 'image' },
    ],
  });
}

/** Spoils a test card and restores it, and writes both to `folder`. */
export function restoreTestCard(side: number, folder: string) {
  const truth = testCard(side);
  const before = withNoise(applyMap(blur(side), truth), 0.02);
  const result = deblur(before, side);
  mkdirSync(folder, { recursive: true });
  writePng(join(folder, 'before.png'), before, side);
  writePng(join(folder, 'after.png'), result.x.image, side);
  return { truth, before, result };
}

if (isScript(import.meta.url)) {
  const folder = process.argv[2] ?? mkdtempSync(join(tmpdir(), 'deblur-'));
  const { truth, before, result } = restoreTestCard(128, folder);
  console.log(`${result.status} after ${result.iterations} iterations`);
  console.log(`${join(folder, 'before.png')}: ${psnr(before, truth).toFixed(1)} dB`);
  console.log(`${join(folder, 'after.png')}: ${psnr(result.x.image, truth).toFixed(1)} dB`);
}

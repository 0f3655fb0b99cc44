/** Minimises ½‖blur·u − f‖² + weight·TV(u) in each channel. */
import { applyMap, convolution, createSolver, type LinearMap, squaredL2, totalVariation } from 'saddleform';
import { normals } from '../random.js';
import { serve } from '../remote/serve.js';
import { type Effort, inSlices } from '../remote/slices.js';
import { fidelity, toChannels, toImage } from './channels.js';

export interface Picture {
  readonly image: ImageData;
  /** The standard deviation of the blur to undo, in pixels. 0 only denoises. */
  readonly blur: number;
  /** Whether to blur the image and add noise first. */
  readonly damage: boolean;
}

export interface View {
  readonly side: 'before' | 'after';
  readonly image: ImageData;
  /** Against the image before the damage. */
  readonly decibels?: number;
  readonly effort?: Effort;
}

/** Past these, the image does not change visibly. */
const TOLERANCES = { denoise: 1e-3, deblur: 1e-2 };
/** Iterations between frames. */
const SLICE = 8;
const MAX_ITERATIONS = 1000;

function gaussian(shape: number[], deviation: number): LinearMap {
  const radius = Math.ceil(2.5 * deviation);
  const taps = Array.from({ length: 2 * radius + 1 }, (_, k) => Math.exp(-(((k - radius) / deviation) ** 2) / 2));
  const total = taps.reduce((a, b) => a + b);
  return convolution({ shape, kernel: taps.map((a) => taps.map((b) => (a * b) / total ** 2)), boundary: 'reflect' });
}

serve<Picture, number, View>(({ image, blur, damage }) => {
  const shape: [number, number] = [image.height, image.width];
  const map = blur ? gaussian(shape, blur) : 1;
  const normal = normals(1);
  const noise = blur ? 0.01 : 0.12;
  const observed = toChannels(image).map((channel) =>
    damage ? applyMap(map, channel).map((value) => value + noise * normal()) : channel,
  );
  const solvers = observed.map((minus) => {
    const terms = [
      { fn: squaredL2(), of: { u: map }, minus },
      { fn: totalVariation({ shape }), of: 'u' as const },
    ];
    return createSolver(
      { variables: { u: minus.length }, terms },
      { tolerance: TOLERANCES[blur ? 'deblur' : 'denoise'], start: { x: { u: minus } } },
    );
  });
  const view = (side: View['side'], channels: Float64Array[], effort?: Effort): View => {
    const shown = toImage(channels, image);
    return { side, image: shown, effort, decibels: damage ? fidelity(shown, image) : undefined };
  };
  let shown = false;
  return {
    *run(weight) {
      if (!shown) {
        shown = true;
        yield view('before', observed);
      }
      for (const solver of solvers) solver.update({ terms: { 1: { fn: totalVariation({ shape, weight }) } } });
      for (const [results, effort] of inSlices(solvers, SLICE, MAX_ITERATIONS)) {
        const channels = results.map(({ x }) => x.u);
        yield view('after', channels, effort);
      }
    },
    dispose: () => solvers.forEach((solver) => solver.dispose()),
  };
});

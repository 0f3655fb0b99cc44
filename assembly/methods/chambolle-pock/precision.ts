// The early iterations are taken in single precision, with twice the lanes and half the memory traffic. Their errors are
// far above its rounding, and the later ones remove what that leaves.
import { bytes, get, set } from '../../base/simd';
import { exp, log } from '../../resolvents/elementary';
import { DENOISING_RATE, DENOISING_ROUGH_RATE } from '../../state/tuning';
import { Denoising } from './record';

/** A radius and a slope within this factor of 1 keep the squares of an iteration inside the range of a single. */
const SAFE_RANGE: f64 = 1e9;

/** Writes factor·(the gradient at zero) to an image of singles. */
function narrowGradient(engine: Denoising, to: usize, factor: f64): void {
  let from = engine.doubles.gradient;
  for (
    let row = engine.height * engine.channels;
    row;
    row--, from += engine.doubles.stride, to += engine.singles.stride
  )
    for (let j = 0, width = engine.width; j < width; j++) store<f32>(to + 4 * j, <f32>(factor * get(from, bytes(j))));
}

export function widenLine(out: usize, singles: usize, count: i32): void {
  for (let j = 0; j < count; j++) set(out, bytes(j), load<f32>(singles + 4 * j));
}

/**
 * Starts in single precision, from zeroed planes, if that will do for some iterations. The error of a pixel starts at
 * about the radius over the slope, and falls as a power of the iteration count until it meets the pixels' rounding.
 */
export function startRough(engine: Denoising): void {
  const doubles = engine.doubles;
  const radius = doubles.radius.get(0);
  const spread = max(max(radius, 1 / radius), max(engine.slope, 1 / engine.slope));
  if (doubles.radius.mask || !(spread < SAFE_RANGE)) return;
  let largest = radius;
  for (let at: usize = 0, end = doubles.stride * engine.height * engine.channels; at < end; at += 8)
    if (abs(get(doubles.gradient, at)) > largest) largest = abs(get(doubles.gradient, at));
  engine.rough = <i32>exp(DENOISING_ROUGH_RATE * log(radius / (largest * f32.EPSILON)));
  if (!engine.rough) return;
  engine.roughGap = radius * (largest / engine.slope) * f32.EPSILON * engine.problem.n;
  v128.store(engine.singles.radius.values, f32x4.splat(<f32>radius));
  narrowGradient(engine, engine.singles.gradient, 1);
  narrowGradient(engine, engine.singles.x, -1 / engine.slope);
}

/** After a test: stays in single precision until the gap should be near its rounding, but not if the run is `stuck`. */
export function reviseRough(engine: Denoising, stuck: bool): void {
  const growth = exp(DENOISING_RATE * log(engine.candidate.epsilon / engine.roughGap));
  if (stuck) engine.rough = 1;
  else if (growth > 1) engine.rough = max(engine.rough, <i32>(engine.iterations * (min(growth, 4) - 1)));
}

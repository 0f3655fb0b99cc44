// The early iterations are taken in single precision, with twice the lanes and half the memory traffic. Their errors are
// far above its rounding, and the later ones remove what that leaves.
import { bytes, get } from '../../base/simd';
import { exp, log } from '../../resolvents/elementary';
import { DENOISING_RATE, DENOISING_ROUGH_RATE } from '../../state/tuning';
import { Denoising } from './record';

/** A radius and a slope within this factor of 1 keep the squares of an iteration inside the range of a single. */
const SAFE_RANGE: f64 = 1e9;

function convert<From, To>(engine: Denoising, from: usize, fromStride: usize, to: usize, toStride: usize): void {
  for (let row = engine.height * engine.channels; row; row--, from += fromStride, to += toStride)
    for (let j = 0, width = engine.width; j < width; j++)
      store<To>(to + j * sizeof<To>(), <To>load<From>(from + j * sizeof<From>()));
}

/** Copies the state from single precision to double. */
export function widen(engine: Denoising): void {
  const singles = engine.singles;
  const doubles = engine.doubles;
  convert<f32, f64>(engine, singles.x, singles.stride, doubles.x, doubles.stride);
  convert<f32, f64>(engine, singles.down, singles.stride, doubles.down, doubles.stride);
  convert<f32, f64>(engine, singles.across, singles.stride, doubles.across, doubles.stride);
}

/**
 * Moves a state with v = 0 to single precision, for as long as that will do. The error of a pixel starts at about the
 * radius over the slope, and falls as a power of the iteration count until it meets the rounding of the pixels.
 */
export function startRough(engine: Denoising): void {
  const singles = engine.singles;
  const doubles = engine.doubles;
  const rows = engine.height * engine.channels;
  const radius = doubles.radius.get(0);
  const spread = max(max(radius, 1 / radius), max(engine.slope, 1 / engine.slope));
  if (doubles.radius.mask || !(spread < SAFE_RANGE)) return;
  let largest = radius / engine.slope;
  for (let at: usize = 0, end = doubles.stride * rows; at < end; at += bytes(1))
    if (abs(get(doubles.x, at)) > largest) largest = abs(get(doubles.x, at));
  engine.rough = <i32>exp(DENOISING_ROUGH_RATE * log(radius / (engine.slope * largest * f32.EPSILON)));
  if (!engine.rough) return;
  engine.roughGap = radius * largest * f32.EPSILON * engine.problem.n;
  v128.store(singles.radius.values, f32x4.splat(<f32>radius));
  convert<f64, f32>(engine, doubles.x, doubles.stride, singles.x, singles.stride);
  convert<f64, f32>(engine, doubles.gradient, doubles.stride, singles.gradient, singles.stride);
  memory.fill(singles.down, 0, singles.stride * rows);
  memory.fill(singles.across, 0, singles.stride * rows);
}

/** After a test: stays in single precision until the gap should be near its rounding, but not if the run is `stuck`. */
export function reviseRough(engine: Denoising, stuck: bool): void {
  const growth = exp(DENOISING_RATE * log(engine.candidate.epsilon / engine.roughGap));
  if (stuck) engine.rough = 1;
  else if (growth > 1) engine.rough = max(engine.rough, <i32>(engine.iterations * (min(growth, 4) - 1)));
}

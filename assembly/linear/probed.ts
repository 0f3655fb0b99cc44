// A map whose squares are estimated from its products. Slots: the map, three scratch vectors of its longer side.
//
// For ε with independent coordinates of mean 0 and |ε| = 1, E|M(√u∘ε)|² = (M∘M)u row by row. Here ε is a point of
// the unit circle, applied as two real probes. Like a sign, it is exact for a row with one entry; unlike a sign, it
// does not make equal entries cancel half of the time.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { clear, sum } from '../base/vector';
import { flipped, isSquares, multiply, outputSize, Product } from './map';

const PROBES = 8;
/** A low estimate may be chance, so it is raised toward this share of the mean… */
const FLOOR = 0.25;
/** …but by no more than this factor, so that rows that really are small still show. */
const LIFT = 16.0;

/** One coordinate of a point of the circle, chosen by hashing `key`. */
export function circle(key: u32, second: bool): f64 {
  key = (key ^ (key >> 16)) * 0x7feb352d;
  key = (key ^ (key >> 15)) * 0x846ca68b;
  key ^= key >> 16;
  const t = <f64>(<i32>key) / 2147483648.0;
  const value = (second ? 2 * t : 1 - t * t) / (1 + t * t);
  return key & 1 ? value : -value;
}

function estimate(product: Product, map: Kernel, out: usize, u: usize): void {
  const inputs = outputSize(flipped(product), map);
  const outputs = outputSize(product, map);
  const end = bytes(outputs);
  const probe = map.pointer(1);
  const image = map.pointer(2);
  const squares = map.pointer(3);
  clear(squares, outputs);
  for (let k = 0; k < PROBES; k++) {
    const seed = <u32>((k >> 1) + 1) * 0x9e3779b9;
    for (let j = 0; j < inputs; j++) set(probe, bytes(j), sqrt(get(u, bytes(j))) * circle(seed + j, (k & 1) != 0));
    clear(image, outputs);
    multiply(product & 1, map.child(0), image, probe);
    for (let at: usize = 0; at < end; at += 8) {
      set(squares, at, get(squares, at) + (2.0 / PROBES) * get(image, at) * get(image, at));
    }
  }
  const floor = (FLOOR * sum(squares, outputs)) / outputs;
  for (let at: usize = 0; at < end; at += 8) {
    const value = get(squares, at);
    set(out, at, get(out, at) + max(value, min(floor, LIFT * value)));
  }
}

export function probed(product: Product, map: Kernel, out: usize, u: usize): void {
  if (isSquares(product)) estimate(product, map, out, u);
  else multiply(product, map.child(0), out, u);
}

// The nonnegative orthant, where B = diag(w/o).
import { bytes, get, int, set } from '../../../base/simd';
import { Interior } from '../record';
import { CENTRAL_RANGE } from '../tuning';
import { Cone, ConeTask, sideOf } from './cone';

function reach(u: usize, move: usize, end: usize, limit: f64): f64 {
  for (let at: usize = 0; at < end; at += 8) {
    if (get(u, at) + limit * get(move, at) < 0) limit = -get(u, at) / get(move, at);
  }
  return limit;
}

export function orthant(task: ConeTask, cone: Cone, engine: Interior, vector: usize, t: f64): f64 {
  const end = bytes(cone.size);
  const ratios = cone.data;
  const w = engine.point + cone.inner;
  const o = engine.point + cone.outer;
  const out = vector + cone.inner;
  if (task == ConeTask.Scale) {
    const gains = engine.gains + bytes(cone.row);
    const places = engine.places;
    const diagonal = engine.diagonal;
    for (let at: usize = 0, row = cone.row; at < end; at += 8, row++) {
      const ratio = get(w, at) / get(o, at);
      const place = bytes(int(places, row));
      set(ratios, at, ratio);
      set(diagonal, place, get(diagonal, place) + ratio * get(gains, at) * get(gains, at));
    }
  } else if (task == ConeTask.Apply) {
    const move = vector + cone.outer;
    for (let at: usize = 0; at < end; at += 8) set(out, at, get(out, at) - get(ratios, at) * get(move, at));
  } else if (task == ConeTask.Correct) {
    const dw = engine.direction + cone.inner;
    const move = engine.direction + cone.outer;
    for (let at: usize = 0; at < end; at += 8) set(out, at, (t - get(dw, at) * get(move, at)) / get(o, at));
  } else {
    const side = sideOf(task, cone, engine);
    return reach(engine.point + side, vector + side, end, t);
  }
  return Infinity;
}

/** Gondzio's corrector: dw in `trial` moves the products after a `step` along `direction` into a range about `target`. */
export function recentre(cone: Cone, engine: Interior, step: f64, target: f64): void {
  const point = engine.point;
  const direction = engine.direction;
  const low = target / CENTRAL_RANGE;
  const high = target * CENTRAL_RANGE;
  for (let w = cone.inner, o = cone.outer, end = w + bytes(cone.size); w < end; w += 8, o += 8) {
    const product = (get(point, w) + step * get(direction, w)) * (get(point, o) + step * get(direction, o));
    const change = product < low ? low - product : product > high ? max(high - product, -high) : 0;
    set(engine.trial, w, change / get(point, o));
  }
}

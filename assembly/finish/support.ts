// Lists the few coordinates that a pivot concerns, in `support`. The vectors are padded with zeros to a multiple of four.
import { get2, splat } from '../base/simd';
import { Pivoting } from './record';

/** Lists those of four coordinates whose lanes are set, without branches that would be mispredicted. Returns the new end. */
function listLanes(top: usize, at: usize, first: v128, second: v128): usize {
  const lanes = i64x2.bitmask(first) | (i64x2.bitmask(second) << 2);
  store<usize>(top, at);
  store<usize>((top += (lanes & 1) << 2), at + 8);
  store<usize>((top += (lanes & 2) << 1), at + 16);
  store<usize>((top += lanes & 4), at + 24);
  return top + ((lanes & 8) >> 1);
}

function close(work: Pivoting, top: usize): void {
  work.supportEnd = top;
  work.spent += (work.end >> 4) + (top - work.support);
}

export function listNonzero(work: Pivoting, vector: usize): void {
  let top = work.support;
  for (let at: usize = 0, end = work.end; at < end; at += 32) {
    const first = f64x2.ne(get2(vector, at), splat(0));
    const second = f64x2.ne(get2(vector + 16, at), splat(0));
    if (v128.any_true(v128.or(first, second))) top = listLanes(top, at, first, second);
  }
  close(work, top);
}

function areOutside(value: v128, lower: v128, upper: v128): v128 {
  return v128.or(f64x2.lt(value, lower), f64x2.gt(value, upper));
}

/** Lists the coordinates at which the basic solution lies outside its segment. */
export function listViolated(work: Pivoting): void {
  const goal = work.goal;
  const lower = work.lower;
  const upper = work.upper;
  let top = work.support;
  for (let at: usize = 0, end = work.end; at < end; at += 32) {
    const first = areOutside(get2(goal, at), get2(lower, at), get2(upper, at));
    const second = areOutside(get2(goal, at + 16), get2(lower, at + 16), get2(upper, at + 16));
    if (v128.any_true(v128.or(first, second))) top = listLanes(top, at, first, second);
  }
  close(work, top);
}

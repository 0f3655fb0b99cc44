// Triangular solves with one panel, on a vector `x` that has one entry for each of its rows, four columns at a time.
import { add, bytes, get, get2, mul, set, set2, splat, sub, total } from '../base/simd';
import { combine, dot } from '../base/vector';
import { Panel } from './panel';

/** x ← L⁻¹ x */
export function forwardPanel(panel: Panel, x: usize): void {
  const shrink = panel.shrink;
  const own = bytes(panel.width);
  const end = bytes(panel.height);
  let a = panel.origin(0);
  let stride = panel.stride(0);
  let k: usize = 0;
  for (; k + 24 < own; k += 32) {
    const b = a + stride;
    const c = b + stride - shrink;
    const d = c + stride - 2 * shrink;
    const xa = get(x, k);
    let xb = get(x, k + 8);
    let xc = get(x, k + 16);
    let xd = get(x, k + 24);
    let at = own;
    if (shrink) {
      set(x, k + 8, (xb -= get(a, k + 8) * xa));
      set(x, k + 16, (xc = xc - get(a, k + 16) * xa - get(b, k + 16) * xb));
      set(x, k + 24, (xd = xd - get(a, k + 24) * xa - get(b, k + 24) * xb - get(c, k + 24) * xc));
      at = k + 32;
    }
    const sa = splat(xa);
    const sb = splat(xb);
    const sc = splat(xc);
    const sd = splat(xd);
    // An odd height spills into the spare entry after x.
    for (; at < end; at += 16) {
      const first = add(mul(get2(a, at), sa), mul(get2(b, at), sb));
      set2(x, at, sub(sub(get2(x, at), first), add(mul(get2(c, at), sc), mul(get2(d, at), sd))));
    }
    a = d + stride - 3 * shrink;
    stride -= 4 * shrink;
  }
  for (; k < own; k += 8, a += stride, stride -= shrink) {
    const at = shrink ? k + 8 : own;
    combine(x + at, x + at, -get(x, k), a + at, <i32>((end - at) >> 3));
  }
}

/** x ← L⁻ᵀ x in the panel's own rows, given the solution in the rows below. */
export function backwardPanel(panel: Panel, x: usize): void {
  const shrink = panel.shrink;
  const own = bytes(panel.width);
  const end = bytes(panel.height);
  let next = panel.origin(panel.width);
  let stride = panel.stride(panel.width);
  let k = own;
  for (; k & 24; k -= 8) {
    const at = shrink ? k : own;
    next -= stride += shrink;
    set(x, k - 8, get(x, k - 8) - dot(next + at, x + at, <i32>((end - at) >> 3)));
  }
  while (k) {
    const first = shrink ? k : own;
    const d = next - (stride += shrink);
    const c = d - (stride += shrink);
    const b = c - (stride += shrink);
    const a = b - (stride += shrink);
    let sa = splat(0);
    let sb = sa;
    let sc = sa;
    let sd = sa;
    let at = first;
    if ((end - at) & 8) {
      const one = v128.load64_zero(x + at);
      sa = mul(v128.load64_zero(a + at), one);
      sb = mul(v128.load64_zero(b + at), one);
      sc = mul(v128.load64_zero(c + at), one);
      sd = mul(v128.load64_zero(d + at), one);
      at += 8;
    }
    // From the far end, since the nearest entries of x are the last to have been computed.
    for (let far = end; far > at;) {
      const two = get2(x, (far -= 16));
      sa = add(sa, mul(get2(a, far), two));
      sb = add(sb, mul(get2(b, far), two));
      sc = add(sc, mul(get2(c, far), two));
      sd = add(sd, mul(get2(d, far), two));
    }
    k -= 32;
    const xd = get(x, k + 24) - total(sd);
    let xc = get(x, k + 16) - total(sc);
    let xb = get(x, k + 8) - total(sb);
    let xa = get(x, k) - total(sa);
    if (shrink) {
      xc -= get(c, k + 24) * xd;
      xb = xb - get(b, k + 24) * xd - get(b, k + 16) * xc;
      xa = xa - get(a, k + 24) * xd - get(a, k + 16) * xc - get(a, k + 8) * xb;
    }
    set(x, k, xa);
    set(x, k + 8, xb);
    set(x, k + 16, xc);
    set(x, k + 24, xd);
    next = a;
  }
}

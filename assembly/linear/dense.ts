// A row-major matrix. Slots: values.
// Both products take four rows to a pass, so that the vector is read (or read and written) once for the four.
// Each coordinate of the output sees the same operations in the same order however the output is sliced.
import { Kernel } from '../base/kernel';
import { add, bytes, get, get2, mul, set, set2, splat, total } from '../base/simd';
import { isAdjoint, isSquares, offerProduct, outputSize, Product } from './map';

function dotFour(row: usize, x: v128, y: v128): v128 {
  return add(mul(v128.load(row), x), mul(v128.load(row, 16), y));
}

function term(entries: v128, x: v128, squared: bool): v128 {
  return mul(squared ? mul(entries, entries) : entries, x);
}

/** out[i] += ⟨row i, u⟩ for the first four rows, or for all `rows` if they are fewer. */
function dotRows(out: usize, a: usize, rows: i32, end: usize, u: usize, squared: bool): void {
  const b = rows > 1 ? a + end : a;
  const c = rows > 2 ? b + end : a;
  const d = rows > 3 ? c + end : a;
  let sumA = splat(0);
  let sumB = sumA;
  let sumC = sumA;
  let sumD = sumA;
  let at: usize = 0;
  // V8 issues all the loads of a pass first, so a longer pass would spill registers.
  for (const stop: usize = squared ? 0 : end & ~31; at < stop; at += 32) {
    const x = get2(u, at);
    const y = v128.load(u + at, 16);
    sumA = add(sumA, dotFour(a + at, x, y));
    sumB = add(sumB, dotFour(b + at, x, y));
    sumC = add(sumC, dotFour(c + at, x, y));
    sumD = add(sumD, dotFour(d + at, x, y));
  }
  for (; at + 8 < end; at += 16) {
    const x = get2(u, at);
    sumA = add(sumA, term(get2(a, at), x, squared));
    sumB = add(sumB, term(get2(b, at), x, squared));
    sumC = add(sumC, term(get2(c, at), x, squared));
    sumD = add(sumD, term(get2(d, at), x, squared));
  }
  if (at < end) {
    // An odd last column is read alone: what follows it may be anything.
    const x = v128.load64_zero(u + at);
    sumA = add(sumA, term(v128.load64_zero(a + at), x, squared));
    sumB = add(sumB, term(v128.load64_zero(b + at), x, squared));
    sumC = add(sumC, term(v128.load64_zero(c + at), x, squared));
    sumD = add(sumD, term(v128.load64_zero(d + at), x, squared));
  }
  set(out, 0, get(out, 0) + total(sumA));
  if (rows > 1) set(out, 8, get(out, 8) + total(sumB));
  if (rows > 2) set(out, 16, get(out, 16) + total(sumC));
  if (rows > 3) set(out, 24, get(out, 24) + total(sumD));
}

function mix(wa: v128, a: v128, wb: v128, b: v128, wc: v128, c: v128, wd: v128, d: v128): v128 {
  return add(add(mul(wa, a), mul(wb, b)), add(mul(wc, c), mul(wd, d)));
}

/** out += wa·a + wb·b + wc·c + wd·d over `end` bytes, or the same with a, b, c and d squared. */
export function addFour(
  out: usize,
  end: usize,
  squared: bool,
  a: usize,
  b: usize,
  c: usize,
  d: usize,
  wa: f64,
  wb: f64,
  wc: f64,
  wd: f64,
): void {
  const va = splat(wa);
  const vb = splat(wb);
  const vc = splat(wc);
  const vd = splat(wd);
  let at: usize = 0;
  if (!squared) {
    for (; at + 56 < end; at += 64) {
      const to = out + at;
      const p = a + at;
      const q = b + at;
      const r = c + at;
      const s = d + at;
      v128.store(
        to,
        add(v128.load(to, 0), mix(va, v128.load(p, 0), vb, v128.load(q, 0), vc, v128.load(r, 0), vd, v128.load(s, 0))),
        0,
      );
      v128.store(
        to,
        add(
          v128.load(to, 16),
          mix(va, v128.load(p, 16), vb, v128.load(q, 16), vc, v128.load(r, 16), vd, v128.load(s, 16)),
        ),
        16,
      );
      v128.store(
        to,
        add(
          v128.load(to, 32),
          mix(va, v128.load(p, 32), vb, v128.load(q, 32), vc, v128.load(r, 32), vd, v128.load(s, 32)),
        ),
        32,
      );
      v128.store(
        to,
        add(
          v128.load(to, 48),
          mix(va, v128.load(p, 48), vb, v128.load(q, 48), vc, v128.load(r, 48), vd, v128.load(s, 48)),
        ),
        48,
      );
    }
  }
  for (; at < end; at += 16) {
    const whole = at + 8 < end;
    let p = whole ? get2(a, at) : v128.load64_zero(a + at);
    let q = whole ? get2(b, at) : v128.load64_zero(b + at);
    let r = whole ? get2(c, at) : v128.load64_zero(c + at);
    let s = whole ? get2(d, at) : v128.load64_zero(d + at);
    if (squared) {
      p = mul(p, p);
      q = mul(q, q);
      r = mul(r, r);
      s = mul(s, s);
    }
    const sum = mix(va, p, vb, q, vc, r, vd, s);
    if (whole) set2(out, at, add(get2(out, at), sum));
    else set(out, at, get(out, at) + f64x2.extract_lane(sum, 0));
  }
}

function dotForm(values: usize, rows: i32, cols: i32, out: usize, u: usize, squared: bool): void {
  const stride = bytes(cols);
  for (let i = 0; i < rows; i += 4) dotRows(out + bytes(i), values + stride * i, rows - i, stride, u, squared);
}

/** out += Σ u[i]·(the first `width` entries of row i). Rows where u is zero are never read. */
function axpyForm(values: usize, rows: i32, stride: usize, width: i32, out: usize, u: usize, squared: bool): void {
  let a = values;
  let b = values;
  let c = values;
  let wa: f64 = 0;
  let wb: f64 = 0;
  let wc: f64 = 0;
  let waiting = 0;
  for (let i = 0; i < rows; i++) {
    const weight = get(u, bytes(i));
    if (weight == 0) continue;
    const row = values + stride * i;
    if (++waiting == 4) {
      addFour(out, bytes(width), squared, a, b, c, row, wa, wb, wc, weight);
      waiting = 0;
      wa = wb = wc = 0;
    } else {
      c = b;
      b = a;
      a = row;
      wc = wb;
      wb = wa;
      wa = weight;
    }
  }
  if (waiting) addFour(out, bytes(width), squared, a, waiting > 1 ? b : a, waiting > 2 ? c : a, a, wa, wb, wc, 0);
}

/** out += M u */
export function denseApply(values: usize, rows: i32, cols: i32, out: usize, u: usize): void {
  dotForm(values, rows, cols, out, u, false);
}

/** out += (M∘M) u */
export function denseSquares(values: usize, rows: i32, cols: i32, out: usize, u: usize): void {
  dotForm(values, rows, cols, out, u, true);
}

/** out += Mᵀ u */
export function denseAdjoint(values: usize, rows: i32, cols: i32, out: usize, u: usize): void {
  axpyForm(values, rows, bytes(cols), cols, out, u, false);
}

/** Coordinates `from` up to `to` of the product. */
export function denseSlice(product: Product, map: Kernel, out: usize, u: usize, from: i32, to: i32): void {
  const values = map.pointer(0);
  const stride = bytes(map.cols);
  const squared = isSquares(product);
  out += bytes(from);
  if (isAdjoint(product)) axpyForm(values + bytes(from), map.size, stride, to - from, out, u, squared);
  else dotForm(values + stride * from, to - from, map.cols, out, u, squared);
}

export function dense(product: Product, map: Kernel, out: usize, u: usize): void {
  if (offerProduct(product, map, out, u, (map.size * map.cols) >> 2)) return;
  denseSlice(product, map, out, u, 0, outputSize(product, map));
}

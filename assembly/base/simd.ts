// Short names for memory access and two-lane arithmetic. `at` is a byte offset: coordinate j is at 8·j.
// Arrays are 8-byte aligned and may adjoin, so a two-lane loop finishes an odd length with a scalar step.

export function bytes(count: i32): usize {
  return (<usize>count) << 3;
}

export function get(array: usize, at: usize): f64 {
  return load<f64>(array + at);
}

export function set(array: usize, at: usize, value: f64): void {
  store<f64>(array + at, value);
}

export function get2(array: usize, at: usize): v128 {
  return v128.load(array + at);
}

export function set2(array: usize, at: usize, value: v128): void {
  v128.store(array + at, value);
}

/** Entry `index` of an array of i32. */
export function int(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

export function splat(value: f64): v128 {
  return f64x2.splat(value);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

/** The sum of both lanes. */
export function total(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

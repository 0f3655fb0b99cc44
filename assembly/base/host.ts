/**
 * Runs the user's function behind `handle` on `inSize` doubles at `u`, and writes the `outSize` doubles it
 * produces to `out`. Returns the number it returns. It may throw, grow memory or call the library, so the core
 * keeps no state outside its records.
 */
export declare function callback(handle: usize, u: usize, inSize: i32, out: usize, outSize: i32, step: f64): f64;

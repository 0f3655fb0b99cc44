/** Seeded random numbers, vectors and matrices. */
export function seeded(seed) {
  let state = seed >>> 0;
  const uniform = () => {
    state = (state + 0x6d2b79f5) >>> 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const integer = (low, high) => low + Math.floor(uniform() * (high - low + 1));
  const vector = (size) => Array.from({ length: size }, normal);
  const matrix = (rows, cols) => Array.from({ length: rows }, () => vector(cols));
  return { uniform, normal, integer, vector, matrix };
}

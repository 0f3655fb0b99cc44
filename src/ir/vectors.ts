/** The little vector arithmetic that is needed before and after a solve. */

/** Numbers in (−1, 1) that look random and depend on `seed` alone. */
export function noise(size: number, seed: number): Float64Array {
  const result = new Float64Array(size);
  for (let j = 0, state = Math.imul(seed, 0x9e3779b9); j < size; j++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    result[j] = state / 2 ** 31;
  }
  return result;
}

export function dot(u: Float64Array, w: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < u.length; j++) sum += u[j] * w[j];
  return sum;
}

/** ‖u‖₂, also where its square would overflow or underflow. */
export function euclidean(u: Float64Array): number {
  const plain = Math.sqrt(dot(u, u));
  return plain > 1e-140 && plain < 1e140 ? plain : u.reduce((norm, entry) => Math.hypot(norm, entry), 0);
}

/** Vectors one after the other. */
export function joinVectors(parts: readonly ArrayLike<number>[]): Float64Array {
  const joined = new Float64Array(parts.reduce((sum, part) => sum + part.length, 0));
  parts.reduce((at, part) => (joined.set(part, at), at + part.length), 0);
  return joined;
}

export function areFinite(values: Float64Array, from = 0, to = values.length): boolean {
  for (let k = from; k < to; k++) if (values[k] * 0 !== 0) return false;
  return true;
}

export function isZero(values: Float64Array): boolean {
  for (let k = 0; k < values.length; k++) if (values[k]) return false;
  return true;
}

/** Writes `factor` times the values to `out`, from `at` on. */
export function writeMultiple(out: Float64Array, at: number, factor: number, values: Float64Array): void {
  for (let k = 0; k < values.length; k++) out[at + k] = factor * values[k];
}

export function gather(
  values: Float64Array,
  indices: Int32Array,
  out: Float64Array = new Float64Array(indices.length),
): Float64Array {
  for (let k = 0; k < indices.length; k++) out[k] = values[indices[k]];
  return out;
}

export function scatter(values: Float64Array, indices: Int32Array, out: Float64Array): Float64Array {
  for (let k = 0; k < indices.length; k++) out[indices[k]] = values[k];
  return out;
}

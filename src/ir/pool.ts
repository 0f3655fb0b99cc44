/**
 * Short zeroed arrays, cut from a shared buffer: a buffer of its own costs an array far more than a view
 * does. No space is handed out twice, so the module's state cannot change a result.
 *
 * They are for the solver's own use. Never return one to a user or post one to a thread, as the whole buffer goes along.
 */
const POOL_BYTES = 2 ** 16;
const LONGEST_BYTES = POOL_BYTES / 4;

let pool = new ArrayBuffer(0);
let left = 0;

/** The offset in `pool` of room for `bytes`. */
function reserve(bytes: number): number {
  const length = (bytes + 7) & ~7;
  if (length > left) pool = new ArrayBuffer((left = POOL_BYTES));
  return (left -= length);
}

export function pooledDoubles(length: number): Float64Array {
  if (8 * length > LONGEST_BYTES) return new Float64Array(length);
  const at = reserve(8 * length);
  return new Float64Array(pool, at, length);
}

export function pooledInts(length: number): Int32Array {
  if (4 * length > LONGEST_BYTES) return new Int32Array(length);
  const at = reserve(4 * length);
  return new Int32Array(pool, at, length);
}

export function pooledBytes(length: number): Uint8Array {
  if (length > LONGEST_BYTES) return new Uint8Array(length);
  const at = reserve(length);
  return new Uint8Array(pool, at, length);
}

export function pooledCopy(values: Float64Array): Float64Array {
  const copy = pooledDoubles(values.length);
  copy.set(values);
  return copy;
}

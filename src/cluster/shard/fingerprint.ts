/** A hash of a problem's data, by which a coordinator tells that two workers serve the same shard. */
import { createHash, type Hash } from 'node:crypto';
import { isObject } from '../../input/data.js';

/** Node hashes at most 2 GiB at once. */
const CHUNK = 2 ** 26;

function absorb(hash: Hash, value: unknown, within: Set<unknown>): void {
  // What a function computes cannot be seen, and its text changes with the build.
  if (!isObject(value)) return void hash.update(`${typeof value} ${typeof value === 'function' ? '' : String(value)};`);
  const data =
    Array.isArray(value) && value.every((entry) => typeof entry === 'number') ? Float64Array.from(value) : value;
  if (ArrayBuffer.isView(data)) {
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    hash.update(`${data.constructor.name} ${bytes.length};`);
    for (let at = 0; at < bytes.length; at += CHUNK) hash.update(bytes.subarray(at, at + CHUNK));
  } else if (!within.has(value)) {
    within.add(value);
    for (const [name, member] of Object.entries(value)) absorb(hash.update(`{${name}:`), member, within);
    within.delete(value);
    hash.update('}');
  }
}

export function fingerprintOf(problem: unknown): string {
  const hash = createHash('sha256');
  absorb(hash, problem, new Set());
  return hash.digest('hex').slice(0, 32);
}

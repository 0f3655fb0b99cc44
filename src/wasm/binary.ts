/** The Wasm binary, inlined so that no bundler or server can lose it. The edge builds replace this file. */
import { BY_RANK, LENGTH, RADIX, SHORT, TEXT, ZERO } from '../../build/inline.js';

/** Undoes tools/inline.ts. */
export function decode(): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(LENGTH);
  const digits = new TextEncoder().encode(TEXT);
  const byRank = BY_RANK;
  for (let j = 0, at = 0; j < LENGTH; j++) {
    const digit = digits[at++] - ZERO;
    bytes[j] = byRank[digit < SHORT ? digit : SHORT + (digit - SHORT) * RADIX + digits[at++] - ZERO];
  }
  return bytes;
}

export function compile(): WebAssembly.Module {
  return new WebAssembly.Module(decode());
}

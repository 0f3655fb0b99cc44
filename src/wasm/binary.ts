/** The Wasm binary, inlined so that no bundler or server can lose it. The edge builds replace this file. */
import { DECODER, LENGTH, TEXT } from '../../build/inline.js';

interface Decoder {
  readonly memory: WebAssembly.Memory;
  readonly START: WebAssembly.Global;
  inflate(to: number): void;
}

/** Undoes tools/inline.ts. */
export function decode(): Uint8Array<ArrayBuffer> {
  const decoder = new WebAssembly.Instance(new WebAssembly.Module(new Uint8Array(DECODER)))
    .exports as unknown as Decoder;
  const start = decoder.START.value as number;
  const bytes = new Uint8Array(decoder.memory.buffer, start);
  // The text is ASCII. An encoder copies it sooner than a loop does, but not every host has one.
  if (typeof TextEncoder === 'function') new TextEncoder().encodeInto(TEXT, bytes);
  else for (let at = 0; at < TEXT.length; at++) bytes[at] = TEXT.charCodeAt(at);
  decoder.inflate(start + TEXT.length);
  return bytes.subarray(TEXT.length, TEXT.length + LENGTH);
}

export function compile(): WebAssembly.Module {
  return new WebAssembly.Module(decode());
}

/** Compiles the Wasm binary, or says why this runtime cannot. The only file that knows the loader. */
import { instantiateSync } from '@assemblyscript/loader';
import { compile } from './binary.js';

const EMPTY = [0, 97, 115, 109, 1, 0, 0, 0];
/** A section that declares one function type, () → v128. */
const VECTOR_TYPE = [1, 5, 1, 96, 0, 1, 123];

function diagnose(): string {
  if (typeof WebAssembly !== 'object') return 'this runtime has no WebAssembly, or has it turned off';
  try {
    new WebAssembly.Module(Uint8Array.from(EMPTY));
  } catch {
    return "this runtime refuses to compile WebAssembly. On a page, add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy; on an edge runtime, bundle with the workerd or edge-light export condition";
  }
  if (!WebAssembly.validate(Uint8Array.from([...EMPTY, ...VECTOR_TYPE]))) {
    return 'this runtime has no WebAssembly SIMD, which came with Chrome 91, Firefox 89 and Safari 16.4';
  }
  return 'its WebAssembly did not compile. Chrome before 115 allows that only in a Web Worker';
}

export function load(): WebAssembly.Module {
  try {
    return compile();
  } catch (cause) {
    throw new Error(`saddleform cannot start: ${diagnose()}`, { cause });
  }
}

export function instantiate(module: WebAssembly.Module, imports: WebAssembly.Imports): WebAssembly.Exports {
  // Vercel's edge sandbox compiles in another realm, and the loader would take such a module for bytes.
  if (!((module as object) instanceof WebAssembly.Module)) return new WebAssembly.Instance(module, imports).exports;
  return instantiateSync(module, imports as never).instance.exports;
}

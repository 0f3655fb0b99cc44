/** Compiles the Wasm binary, or says why this runtime cannot. The only file that knows the loader. */
import { instantiateSync } from '@assemblyscript/loader';
import { compile } from './binary.js';

const EMPTY = [0, 97, 115, 109, 1, 0, 0, 0];
/** A section that declares one function type, () → v128. */
const VECTOR_TYPE = [1, 5, 1, 96, 0, 1, 123];

const NO_MEMORY =
  'this runtime refused memory to WebAssembly. Each Wasm memory reserves about 10 GB of address space, so raise any ' +
  'limit on virtual memory (ulimit -v), or start Node with --disable-wasm-trap-handler';

/** Tries each thing that the library needs, and names the first that fails. */
function diagnose(cause: unknown): string {
  if (typeof WebAssembly !== 'object') return 'this runtime has no WebAssembly, or has it turned off';
  try {
    new WebAssembly.Module(Uint8Array.from(EMPTY));
  } catch {
    return "this runtime refuses to compile WebAssembly. On a page, add 'wasm-unsafe-eval' to script-src in the Content-Security-Policy; on an edge runtime, bundle with the workerd or edge-light export condition";
  }
  if (!WebAssembly.validate(Uint8Array.from([...EMPTY, ...VECTOR_TYPE]))) {
    return 'this runtime has no WebAssembly SIMD: the browser is too old, or the processor lacks it';
  }
  const said = String(cause);
  if (/memory/i.test(said)) return `${NO_MEMORY} (${said})`;
  const advice = /main thread/.test(said) ? '. Chrome before 115 compiles it only in a Web Worker' : '';
  return `its WebAssembly did not load (${said})${advice}`;
}

function explained<T>(start: () => T): T {
  try {
    return start();
  } catch (cause) {
    throw new Error(`saddleform cannot start: ${diagnose(cause)}`, { cause });
  }
}

export function load(): WebAssembly.Module {
  return explained(compile);
}

export function createMemory(pages: number): WebAssembly.Memory {
  return explained(() => new WebAssembly.Memory({ initial: pages }));
}

export function instantiate(module: WebAssembly.Module, imports: WebAssembly.Imports): WebAssembly.Exports {
  // Vercel's edge sandbox compiles in another realm, and the loader would take such a module for bytes.
  if (!((module as object) instanceof WebAssembly.Module)) return new WebAssembly.Instance(module, imports).exports;
  return instantiateSync(module, imports as never).instance.exports;
}

/** Compiles the Wasm binary once, on first use. The only file that knows the loader. */
import { instantiateSync } from '@assemblyscript/loader';
import { base64 } from '../../build/inline.js';

export function instantiate(imports: WebAssembly.Imports): WebAssembly.Exports {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let j = 0; j < text.length; j++) bytes[j] = text.charCodeAt(j);
  return instantiateSync(new WebAssembly.Module(bytes), imports as never).instance.exports;
}

/**
 * Writes bytes as ASCII: deflated, and then six bits to a character. That is about half their own length, and gzips to
 * within 2% of what they do. A small Wasm module reads it back, several times sooner than JavaScript that runs once
 * and is never optimised.
 */
import { readFileSync } from 'node:fs';
import { deflateRawSync } from 'node:zlib';
import asc from 'assemblyscript/asc';

/** As in assembly/inflate.ts. */
const ZERO = 48;

function spell(bytes: Uint8Array): string {
  let text = '';
  for (let bit = 0; bit < 8 * bytes.length; bit += 6) {
    const pair = bytes[bit >> 3] | ((bytes[(bit >> 3) + 1] ?? 0) << 8);
    text += String.fromCharCode(ZERO + ((pair >> (bit & 7)) & 63));
  }
  return text;
}

/** The source of the module that src/wasm/binary.ts reads. */
export async function inlineModule(bytes: Uint8Array): Promise<string> {
  const text = spell(deflateRawSync(bytes, { level: 9 }));
  // Three pages hold the decoder's tables.
  const initialMemory = 3 + Math.ceil((text.length + bytes.length) / 65536);
  const source = readFileSync('assembly/inflate.ts', 'utf8');
  const options = { runtime: 'stub', optimizeLevel: 3, noAssert: true, initialMemory } as const;
  const { binary, stderr } = await asc.compileString(source, options);
  if (!binary) throw new Error(String(stderr));
  return [
    '// Generated from core.wasm by tools/inline.ts.',
    `export const LENGTH = ${bytes.length};`,
    // A number to a line, since tools print the whole of a line that they report.
    `export const DECODER = [\n${binary.join(',\n')}];`,
    `export const TEXT: string = ${JSON.stringify(text)};`,
    '',
  ].join('\n');
}

/**
 * Writes bytes as ASCII that gzips to within 2% of the bytes themselves, where base64 loses a quarter: every byte
 * has one spelling, so repeats stay repeats. A few Wasm instructions read it back, several times sooner than a
 * JavaScript loop that runs once and is never optimised.
 */
import binaryen from 'assemblyscript/binaryen';

/** Digits are the characters from '(' to '~'. The commonest bytes take one, and the rest take two. */
const ZERO = 40;
const RADIX = 87;
const SHORT = 85;
/** The decoder's memory holds the bytes in order of rank, and from here on the text, which it decodes in place. */
const START = 256;

function decoder(byRank: number[], digits: number): Uint8Array {
  const table = byRank.map((byte) => `\\${byte.toString(16).padStart(2, '0')}`).join('');
  const digit = `(i32.sub (i32.load8_u offset=${START} (local.get $from)) (i32.const ${ZERO}))`;
  const advance = (name: string): string => `(local.set ${name} (i32.add (local.get ${name}) (i32.const 1)))`;
  const source = `(module
    (memory (export "memory") ${Math.ceil((START + digits) / 65536)})
    (data (i32.const 0) "${table}")
    (func (export "decode") (local $from i32) (local $to i32) (local $rank i32)
      (loop $next
        (if (i32.ge_u (local.tee $rank ${digit}) (i32.const ${SHORT})) (then
          ${advance('$from')}
          (local.set $rank (i32.add
            (i32.sub (i32.mul (local.get $rank) (i32.const ${RADIX})) (i32.const ${SHORT * (RADIX - 1)}))
            ${digit}))))
        (i32.store8 offset=${START} (local.get $to) (i32.load8_u (local.get $rank)))
        ${advance('$from')}
        ${advance('$to')}
        (br_if $next (i32.lt_u (local.get $from) (i32.const ${digits}))))))`;
  return binaryen.parseText(source).emitBinary();
}

/** The source of the module that src/wasm/binary.ts reads. */
export function inlineModule(bytes: Uint8Array): string {
  const counts = new Uint32Array(256);
  for (const byte of bytes) counts[byte]++;
  const byRank = [...counts.keys()].sort((a, b) => counts[b] - counts[a]);
  const spellings: string[] = [];
  byRank.forEach((byte, rank) => {
    const digits = rank < SHORT ? [rank] : [SHORT + Math.floor((rank - SHORT) / RADIX), (rank - SHORT) % RADIX];
    spellings[byte] = String.fromCharCode(...digits.map((digit) => ZERO + digit));
  });
  const text = Array.from(bytes, (byte) => spellings[byte]).join('');
  return [
    '// Generated from core.wasm by tools/inline.ts.',
    `export const START = ${START}, LENGTH = ${bytes.length};`,
    `export const DECODER = [${decoder(byRank, text.length).join()}];`,
    `export const TEXT: string = ${JSON.stringify(text)};`,
    '',
  ].join('\n');
}

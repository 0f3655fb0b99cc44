/**
 * Writes bytes as ASCII that gzips to within 2% of the bytes themselves, where base64 loses a quarter: every byte
 * has one spelling, so repeats stay repeats. src/wasm/binary.ts reads it back.
 */

/** Digits are the characters from '(' to '~'. The commonest bytes take one, and the rest take two. */
const ZERO = 40;
const RADIX = 87;
const SHORT = 85;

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
    `export const ZERO = ${ZERO}, RADIX = ${RADIX}, SHORT = ${SHORT}, LENGTH = ${bytes.length};`,
    `export const BY_RANK = [${byRank}];`,
    `export const TEXT: string = ${JSON.stringify(text)};`,
    '',
  ].join('\n');
}

// A module of its own, which unpacks the core: see tools/inline.ts. It reads DEFLATE (RFC 1951) with dynamic codes
// only, from text that has six bits in each character.

/** The character that stands for 0. */
const ZERO = 48;
const LONGEST_CODE = 15;
/** For every value of the next 15 bits, a table has the symbol that they begin with, and the length of its code. */
const TABLE_BYTES = 2 << LONGEST_CODE;
const LITERALS: usize = 2048;
const DISTANCES: usize = LITERALS + TABLE_BYTES;
const LENGTHS: usize = DISTANCES + TABLE_BYTES;
const END_OF_BLOCK = 256;
/** The only static data, which lie below the tables. */
const LENGTH_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15]);

/** Where the caller writes the text, past the tables. */
export const START: usize = LENGTHS + 512;

let from = START;
let bits = 0;
let held = 0;

/** Drops `count` bits, which it returns, and reads on until a whole code is held. */
function take(count: i32): i32 {
  const value = bits & ((1 << count) - 1);
  bits >>>= count;
  for (held -= count; held < LONGEST_CODE; held += 6) bits |= ((<i32>load<u8>(from++) - ZERO) & 63) << held;
  return value;
}

function symbolOf(table: usize): i32 {
  const entry = <i32>load<u16>(table + ((bits << 1) & (TABLE_BYTES - 1)));
  take(entry & 15);
  return entry >> 4;
}

/** Codes are counted up in order of length. They come first bit first, so the counter runs with its bits reversed. */
function tabulate(table: usize, lengths: usize, symbols: i32): void {
  let code = 0;
  for (let length = 1; length <= LONGEST_CODE; length++) {
    memory.copy(table + (1 << length), table, 1 << length);
    for (let symbol = 0; symbol < symbols; symbol++) {
      if (load<u8>(lengths + symbol) != length) continue;
      store<u16>(table + 2 * code, (symbol << 4) | length);
      let bit = 1 << (length - 1);
      for (; code & bit; bit >>= 1) code ^= bit;
      code |= bit;
    }
  }
}

function readCodes(): void {
  const literals = take(5) + 257;
  const distances = take(5) + 1;
  const given = take(4) + 4;
  for (let k = 0; k < 19; k++) store<u8>(LENGTHS + load<u8>(LENGTH_ORDER + k), k < given ? take(3) : 0);
  tabulate(LITERALS, LENGTHS, 19);
  for (let at = LENGTHS; at < LENGTHS + literals + distances;) {
    const symbol = symbolOf(LITERALS);
    const run = symbol < 16 ? 1 : symbol < 18 ? 3 + take(symbol - 14) : 11 + take(7);
    memory.fill(at, <u8>(symbol < 16 ? symbol : symbol == 16 ? load<u8>(at - 1) : 0), run);
    at += run;
  }
  tabulate(LITERALS, LENGTHS, literals);
  tabulate(DISTANCES, LENGTHS + literals, distances);
}

/** A length or a distance, above the least. Each doubling of it has 2^`digits` codes, and further bits follow. */
function magnitude(code: i32, digits: i32): i32 {
  const extra = max(0, (code >> digits) - 1);
  return ((code - (extra << digits)) << extra) + take(extra);
}

export function inflate(to: usize): void {
  take(0);
  for (let last = 0; !last;) {
    last = take(3) & 1;
    readCodes();
    for (let symbol = symbolOf(LITERALS); symbol != END_OF_BLOCK; symbol = symbolOf(LITERALS)) {
      if (symbol < END_OF_BLOCK) store<u8>(to++, symbol);
      else {
        const end = to + (symbol == 285 ? 258 : 3 + magnitude(symbol - 257, 2));
        const distance = 1 + magnitude(symbolOf(DISTANCES), 1);
        for (; to < end; to++) store<u8>(to, load<u8>(to - distance));
      }
    }
  }
}

/** How much a stored document may hold, and the check of its text that comes before parsing. */
import { checkNumber, checkObject, type Range } from '../input/check.js';
import { InputError } from '../input/error.js';

/**
 * What `deserialize` accepts. A shared part counts once for each use. `Infinity` lifts a limit.
 *
 * @example
 * ```ts
 * deserialize(text, { maxLength: 1e6, maxValues: 1e5, maxParts: 1e4 });
 * ```
 */
export interface StorageLimits {
  /** Characters of text. Default 2²⁶. */
  readonly maxLength?: number;
  /** Entries of arrays and typed arrays, and members of objects. Default 2²⁴. */
  readonly maxValues?: number;
  /** Objects, their members, and arrays of any kind, each of which takes far more memory than a number. Default 2²¹. */
  readonly maxParts?: number;
}

export type Limits = Required<StorageLimits>;

/** Enough for the deepest operator around the deepest map, and far from the end of any stack. */
export const MAX_DEPTH = 200;

const LIMIT: Range = { min: 0, max: Infinity, text: 'a number ≥ 0' };

export function checkLimits(given: StorageLimits = {}): Limits {
  const {
    maxLength = 2 ** 26,
    maxValues = 2 ** 24,
    maxParts = 2 ** 21,
  } = checkObject(given, 'limits', ['maxLength', 'maxValues', 'maxParts']);
  return {
    maxLength: checkNumber(maxLength, 'limits.maxLength', LIMIT),
    maxValues: checkNumber(maxValues, 'limits.maxValues', LIMIT),
    maxParts: checkNumber(maxParts, 'limits.maxParts', LIMIT),
  };
}

/** How much has been read. */
export interface Tally {
  values: number;
  parts: number;
}

export function checkTally({ values, parts }: Tally, depth: number, { maxValues, maxParts }: Limits): void {
  const expected =
    depth > MAX_DEPTH
      ? `data nested at most ${MAX_DEPTH} deep`
      : values > maxValues
        ? `at most ${maxValues} values (limits.maxValues)`
        : parts > maxParts && `at most ${maxParts} objects, members and arrays (limits.maxParts)`;
  if (expected) throw new InputError('text', `expected ${expected}, found more`);
}

/** The position of the quote that closes a string, or the end of the text. */
function endOfString(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let before = at - 1;
    while (text[before] === '\\') before--;
    if ((at - before) % 2) return at;
  }
  return text.length;
}

/** Bounds what `JSON.parse` would build, by counting punctuation. Whether the text is JSON is left to the parser. */
export function checkText(text: string, limits: Limits): void {
  if (text.length > limits.maxLength) {
    const detail = `expected at most ${limits.maxLength} characters (limits.maxLength), found ${text.length}`;
    throw new InputError('text', detail);
  }
  // The envelope is not counted: an object, its three members, and the array of shared parts.
  const tally = { values: -2, parts: -5 };
  for (let at = 0, depth = -2; at < text.length; at++) {
    switch (text[at]) {
      case '"':
        at = endOfString(text, at);
        continue;
      case '{':
      case '[':
        depth++;
        tally.parts++;
        break;
      case '}':
      case ']':
        depth--;
        continue;
      case ':':
        tally.parts++;
        break;
      case ',':
        tally.values++;
        break;
      default:
        continue;
    }
    checkTally(tally, depth, limits);
  }
}

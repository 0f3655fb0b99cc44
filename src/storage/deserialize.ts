/** From text, which may be anything, to plain data. */
import { checkObject } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { registerMaps } from '../linear/catalogue.js';
import { registerOperators } from '../operators/catalogue.js';
import { fromBase64, pathOf, typedArrayNamed, VERSION } from './format.js';
import { checkLimits, checkTally, checkText, type Limits, type StorageLimits, type Tally } from './limits.js';

/** A shared part, and what each use of it counts for. */
interface Shared extends Tally {
  readonly value: unknown;
  readonly depth: number;
}

/** Restores parsed JSON in place. Every member that it sets exists already, so no name can reach a prototype. */
class Reader {
  private readonly shared: Shared[] = [];
  private tally: Tally = { values: 0, parts: 0 };
  private deepest = 0;
  /** The keys that lead to the value being read. */
  private readonly path: (string | number)[] = [];

  constructor(private readonly limits: Limits) {}

  share(stored: unknown): void {
    this.path.push('shared', this.shared.length);
    const value = this.read(stored, 0);
    this.shared.push({ value, depth: this.deepest, ...this.tally });
    this.tally = { values: 0, parts: 0 };
    this.deepest = this.path.length = 0;
  }

  read(stored: unknown, depth: number): unknown {
    if (typeof stored === 'string') return stored.startsWith('$') ? this.readSpecial(stored, depth) : stored;
    if (typeof stored !== 'object' || stored === null) return stored;
    const names = Array.isArray(stored) ? undefined : Object.keys(stored);
    const { length } = names ?? (stored as unknown[]);
    this.count(length, names ? 1 + length : 1, depth + 1);
    const children = stored as Record<string | number, unknown>;
    for (let at = 0; at < length; at++) {
      const key = names ? names[at] : at;
      if (typeof children[key] === 'number') continue;
      this.path.push(key);
      children[key] = this.read(children[key], depth + 1);
      this.path.pop();
    }
    return stored;
  }

  private readSpecial(text: string, depth: number): unknown {
    if (text.startsWith('$$')) return text.slice(1);
    if (/^\$(NaN|-?Infinity|-0)$/.test(text)) return Number(text.slice(1));
    if (/^\$#\d{1,9}$/.test(text)) {
      const part = this.shared[Number(text.slice(2))] ?? this.refuse('a reference to an earlier shared part', text);
      this.count(part.values, part.parts, depth + part.depth);
      return part.value;
    }
    const [prefix, name] = /^\$(\w{1,20}):/.exec(text) ?? ['', ''];
    const Type = typedArrayNamed(name) ?? this.refuse('a number, a typed array, a reference or "$" after "$"', text);
    const bytes = fromBase64(text.slice(prefix.length));
    if (!bytes || bytes.byteLength % Type.BYTES_PER_ELEMENT) this.refuse(`whole entries of a ${name} in base64`, text);
    this.count(bytes.byteLength / Type.BYTES_PER_ELEMENT, 1, depth + 1);
    return new Type(bytes);
  }

  private count(values: number, parts: number, depth: number): void {
    this.tally.values += values;
    this.tally.parts += parts;
    this.deepest = Math.max(this.deepest, depth);
    checkTally(this.tally, depth, this.limits);
  }

  private refuse(expected: string, found: unknown): never {
    return refuse(this.path.reduce(pathOf, '') || 'value', expected, found);
  }
}

function parse(text: string): unknown {
  try {
    // An editor may have added a byte-order mark.
    return JSON.parse(text.startsWith('\ufeff') ? text.slice(1) : text);
  } catch (error) {
    const position = /position (\d+)/.exec(String(error));
    const fault = position ? `breaks off or goes wrong at character ${position[1]}` : 'is not';
    throw new InputError('text', `expected JSON, found text that ${fault}`);
  }
}

function openEnvelope(document: unknown): { shared: unknown[]; value: unknown } {
  const { saddleform: version, shared = [], value } = checkObject(document, 'text');
  if (typeof version === 'number' && Number.isInteger(version) && version > VERSION) {
    const detail = `expected format version ${VERSION}, found ${version}: a newer release wrote this; upgrade saddleform`;
    throw new InputError('text', detail);
  }
  if (version !== VERSION) refuse('text.saddleform', `the format version ${VERSION}, as serialize writes it`, version);
  checkObject(document, 'text', ['saddleform', 'shared', 'value']);
  if (!Array.isArray(shared)) refuse('text.shared', 'an array', shared);
  return value === undefined ? refuse('text.value', 'the stored value', value) : { shared, value };
}

/**
 * Restores what `serialize` wrote. The text may come from anyone: it is held to `limits`, and what it describes is
 * checked by the solver that it is given to, so `Value` is only your claim. Pass that solver a `memoryLimit`.
 *
 * @example
 * ```ts
 * const { problem, start } = deserialize<{ problem: MinimizeProblem; start: MinimizeResult }>(text);
 * minimize(problem, { start, memoryLimit: 2 ** 25 });
 * ```
 */
export function deserialize<Value = unknown>(text: string, limits?: StorageLimits): Value {
  const checked = checkLimits(limits);
  if (typeof text !== 'string') refuse('text', 'a string', text);
  checkText(text, checked);
  const { shared, value } = openEnvelope(parse(text));
  const reader = new Reader(checked);
  for (const part of shared) reader.share(part);
  registerOperators();
  registerMaps();
  return reader.read(value, 0) as Value;
}

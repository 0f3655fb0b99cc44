/** From a problem or a result to text. */
import { inheritedNames, isArray, isObject, isRecord, tagOf } from '../input/data.js';
import { InputError, refuse, show } from '../input/error.js';
import { bindForeign } from '../linear/matrix.js';
import { pathOf, toBase64, typedArrayNamed, VERSION } from './format.js';
import { MAX_DEPTH } from './limits.js';

function refuseValue(field: string, value: unknown): never {
  const expected =
    typeof value === 'function'
      ? 'plain data (a callback cannot be stored; use built-in operators and maps)'
      : 'a number, string, boolean, array, typed array, plain object or matrix';
  return refuse(field || 'value', expected, value);
}

/** A matrix of another package, as a dense map. */
function denseOf(value: object, field: string): object {
  const map = bindForeign(value, { field: field || 'value' }) ?? refuseValue(field, value);
  const { size: rows, cols } = map;
  const values = new Float64Array(rows * cols);
  if (map.writeDense) map.writeDense(values, cols);
  else {
    const { starts, indices, values: entries } = map.entries?.() ?? refuseValue(field, value);
    for (let i = 0, k = 0; i < rows; i++) for (; k < starts[i + 1]; k++) values[i * cols + indices[k]] = entries[k];
  }
  return { kind: 'dense', parameters: { shape: [rows, cols], values } };
}

const isJsonNumber = (value: unknown): boolean => Number.isFinite(value) && !Object.is(value, -0);

/** The objects that can be reached in more than one way. */
function repeatsIn(root: unknown): Set<unknown> {
  const seen = new Set<unknown>();
  const repeats = new Set<unknown>();
  for (const pending = [root]; pending.length;) {
    const value = pending.pop();
    if (!isObject(value)) continue;
    if (seen.has(value)) repeats.add(value);
    else if (Array.isArray(value) || isRecord(value)) {
      for (const child of Object.values(value)) if (typeof child === 'object') pending.push(child);
    }
    seen.add(value);
  }
  return repeats;
}

class Writer {
  /** The text of each shared part, after those that it uses. */
  readonly shared: string[] = [];
  /** Undefined while the part is being written. */
  private readonly references = new Map<object, string | undefined>();

  constructor(private readonly repeats: Set<unknown>) {}

  write(value: unknown, field: string, depth: number): string {
    if (value === null || typeof value === 'boolean' || isJsonNumber(value)) return String(value);
    if (typeof value === 'number') return `"$${value === 0 ? '-0' : value}"`;
    if (typeof value === 'string') return JSON.stringify(value.startsWith('$') ? `$${value}` : value);
    if (typeof value !== 'object') return refuseValue(field, value);
    if (depth >= MAX_DEPTH) throw new InputError('value', `expected data nested at most ${MAX_DEPTH} deep, found more`);
    if (!this.repeats.has(value)) return this.writeObject(value, field, depth);
    if (!this.references.has(value)) {
      this.references.set(value, undefined);
      this.references.set(value, `"$#${this.shared.push(this.writeObject(value, field, depth)) - 1}"`);
    }
    return this.references.get(value) ?? refuse(field, 'data that does not contain itself', value);
  }

  private writeObject(value: object, field: string, depth: number): string {
    const write = (child: unknown, key: string | number): string => this.write(child, pathOf(field, key), depth + 1);
    if (Array.isArray(value)) {
      const entries: unknown[] = value.slice();
      if (entries.findIndex((entry) => !isJsonNumber(entry)) < 0) return `[${entries.join()}]`;
      return `[${Array.from(entries, write).join()}]`;
    }
    if (isArray(value)) {
      const type = tagOf(value);
      if (typedArrayNamed(type)) return `"$${type}:${toBase64(value as Float64Array)}"`;
      if (type.startsWith('Big'))
        refuse(field || 'value', 'an array of numbers', type, 'convert it with Float64Array.from(…, Number)');
      return this.writeObject(Float64Array.from(value as Float64Array), field, depth);
    }
    // A getter or a method may be part of the problem or not, and only a solver could tell.
    const [inherited] = isRecord(value) ? inheritedNames(value) : [];
    if (inherited !== undefined)
      refuse(
        field || 'value',
        'plain data',
        value,
        `it inherits ${show(inherited)}, so copy its fields to an object literal`,
      );
    const members = Object.entries(isRecord(value) ? value : denseOf(value, field));
    const texts = members.flatMap(([name, child]) =>
      child === undefined ? [] : `${JSON.stringify(name)}:${write(child, name)}`,
    );
    return `{${texts.join()}}`;
  }
}

/**
 * Writes a problem of built-in operators and maps, a result, or any plain data that holds them, as JSON that
 * `deserialize` restores exactly. A callback is refused.
 *
 * @example
 * ```ts
 * const partial = minimize(problem, { timeLimit: 20 });
 * const text = serialize({ problem, start: partial });
 * ```
 */
export function serialize(value: unknown): string {
  const writer = new Writer(repeatsIn(value));
  try {
    const text = writer.write(value, '', 0);
    return `{"saddleform":${VERSION},"shared":[${writer.shared.join()}],"value":${text}}`;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new InputError('value', `expected data that fits in one string, found more (${error.message})`);
  }
}

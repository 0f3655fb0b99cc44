/** From a form to the `of` of a term: for each of the solver's variables, the simplest map that says the same. */
import { claim } from '../input/allowance.js';
import { InputError } from '../input/error.js';
import { compose, dense, diagonal, hstack, type LinearMap, selection, sparse, vstack } from '../linear/index.js';
import type { Form, Forms, Source } from './forms.js';
import { describe, type Node } from './node.js';
import { DENSE_PASSES, DENSE_SHARE } from './tuning.js';

/** One of the solver's variables, which holds one or more of the model's. */
export interface Block {
  readonly name: string;
  size: number;
}

/** Where each of the model's variables lies. */
export type Layout = ReadonlyMap<Node, { readonly block: Block; readonly offset: number }>;

export type Links = ReadonlyMap<Block, LinearMap>;

/** `factor` times the identity, or else the entries. */
class Part {
  factor = 0;
  count = 0;
  rows = new Int32Array(0);
  cols = this.rows;
  values = new Float64Array(0);

  /** Makes room for the entries that have been counted. */
  open(): void {
    const { count } = this;
    claim(2 * count);
    [this.rows, this.cols, this.values] = [new Int32Array(count), new Int32Array(count), new Float64Array(count)];
    this.count = 0;
  }

  put(row: number, col: number, value: number): void {
    this.rows[this.count] = row;
    this.cols[this.count] = col;
    this.values[this.count++] = value;
  }
}

function matrixOf({ factor, count, rows, cols, values }: Part, height: number, width: number): LinearMap {
  if (!count) return factor;
  if (count === height && rows.every((row, k) => row === k)) {
    if (height === width && cols.every((col, k) => col === k))
      return values.every((value) => value === values[0]) ? values[0] : diagonal({ values });
    if (width > 1 && values.every((value) => value === 1)) return selection({ indices: cols, size: width });
  }
  const shape = [height, width];
  if (count < DENSE_SHARE * height * width) return sparse({ shape, rows, cols, values });
  const table = new Float64Array(height * width);
  for (let k = 0; k < count; k++) table[rows[k] * width + cols[k]] += values[k];
  return dense({ shape, values: table });
}

const product = (outer: LinearMap, inner: LinearMap): LinearMap =>
  outer === 1 ? inner : inner === 1 ? outer : compose(outer, inner);

export class Linker {
  private readonly known = new WeakMap<Form, Links>();
  private readonly tables = new WeakMap<object, Float64Array>();

  constructor(
    private readonly forms: Forms,
    private readonly layout: Layout,
  ) {}

  /** Functions among the form's sources are passed over. */
  get(form: Form): Links {
    if (!this.known.has(form)) this.known.set(form, this.link(form));
    return this.known.get(form) as Links;
  }

  /** The form's coefficients on each block, and on each source that is no variable. */
  private split(form: Form): Map<Block | Source, Part> {
    const parts = new Map<Block | Source, Part>();
    let [last, part, offset]: [Source | undefined, Part, number] = [undefined, new Part(), 0];
    const partOf = (source: Source): Part => {
      if (source === last) return part;
      const place = this.layout.get(source.node);
      const key = place?.block ?? source;
      if (!parts.has(key)) parts.set(key, new Part());
      [last, offset] = [source, place?.offset ?? 0];
      return (part = parts.get(key) as Part);
    };
    for (const [source, count] of this.forms.census(form)) partOf(source).count += count;
    // A multiple of a source stays a number if it is all that its part has.
    const whole = form.whole.filter(([source, factor]) => {
      const { node } = source;
      const alone = !partOf(source).count && (this.layout.get(node)?.block ?? node).size === node.size;
      if (alone) part.factor = factor;
      else part.count += form.size;
      return !alone;
    });
    for (const each of parts.values()) each.open();
    this.forms.visit({ ...form, whole }, (source, row, at, value) => partOf(source).put(row, offset + at, value));
    return parts;
  }

  private link(form: Form): Links {
    const parts = this.split(form);
    const sums = new Map<Block, LinearMap[]>();
    const add = (block: Block, map: LinearMap): unknown => sums.get(block)?.push(map) ?? sums.set(block, [map]);
    for (const [key, part] of parts) {
      if (!('node' in key)) add(key, matrixOf(part, form.size, key.size));
      else if (key.map) {
        if (key.node.curved)
          throw new InputError(
            describe(key.node),
            'expected a matrix with entries, as it multiplies a function of variables',
          );
        const outer = this.outer(part, form.size, key.map);
        for (const [block, inner] of this.get(key.map.of)) add(block, product(outer, inner));
      }
    }
    // A + B = [A B]·[I; I]
    const sum = (maps: LinearMap[]): LinearMap =>
      maps.length > 1 ? compose(hstack(...maps), vstack(...maps.map(() => 1))) : maps[0];
    return new Map(Array.from(sums, ([block, maps]) => [block, sum(maps)]));
  }

  /** `part` times a map. A dense matrix stays one, since the solver does more with that than with a product. */
  private outer(part: Part, height: number, map: NonNullable<Source['map']>): LinearMap {
    const { size, cols: width, writeDense } = map.bound;
    const { factor, count, rows, cols, values } = part;
    if (!writeDense || factor === 1 || Math.max(count, height) > DENSE_PASSES * size)
      return product(matrixOf(part, height, size), map.given);
    claim(height * width);
    let table = this.tables.get(map);
    if (!table) {
      this.tables.set(map, (table = new Float64Array(size * width)));
      writeDense(table, width);
    }
    const out = new Float64Array(height * width);
    for (let k = 0; k < (count || height); k++) {
      const [to, from, weight] = count ? [rows[k] * width, cols[k] * width, values[k]] : [k * width, k * width, factor];
      for (let j = 0; j < width; j++) out[to + j] += weight * table[from + j];
    }
    return dense({ shape: [height, width], values: out });
  }
}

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

/** `factor` times the identity, plus the entries. */
interface Part {
  factor: number;
  readonly rows: number[];
  readonly cols: number[];
  readonly values: number[];
}

function withoutFactor(part: Part, size: number): Part {
  for (let i = 0; part.factor && i < size; i++) {
    part.rows.push(i);
    part.cols.push(i);
    part.values.push(part.factor);
  }
  part.factor = 0;
  return part;
}

function matrixOf(part: Part, height: number, width: number): LinearMap {
  if (!part.rows.length) return part.factor;
  const { rows, cols, values } = withoutFactor(part, height);
  if (rows.length === height && rows.every((row, k) => row === k)) {
    if (height === width && cols.every((col, k) => col === k))
      return values.every((value) => value === values[0]) ? values[0] : diagonal({ values });
    if (width > 1 && values.every((value) => value === 1)) return selection({ indices: cols, size: width });
  }
  const shape = [height, width];
  if (rows.length < DENSE_SHARE * height * width)
    return sparse({ shape, rows: new Int32Array(rows), cols: new Int32Array(cols), values: new Float64Array(values) });
  const table = new Float64Array(height * width);
  for (let k = 0; k < rows.length; k++) table[rows[k] * width + cols[k]] += values[k];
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

  private link(form: Form): Links {
    const parts = new Map<Block | Source, Part>();
    let [last, part, offset]: [Source?, Part?, number?] = [];
    const turnTo = (source: Source): Part => {
      const place = this.layout.get(source.node);
      const key = place?.block ?? source;
      if (!parts.has(key)) parts.set(key, { factor: 0, rows: [], cols: [], values: [] });
      [last, offset] = [source, place?.offset ?? 0];
      return (part = parts.get(key) as Part);
    };
    const fills = ([{ node }]: Form['whole'][number]): boolean =>
      (this.layout.get(node)?.block ?? node).size === node.size;
    this.forms.visit({ ...form, whole: form.whole.filter((entry) => !fills(entry)) }, (source, row, at, value) => {
      const { rows, cols, values } = source === last ? (part as Part) : turnTo(source);
      rows.push(row);
      cols.push((offset as number) + at);
      values.push(value);
    });
    for (const [source, factor] of form.whole.filter(fills)) turnTo(source).factor += factor;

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
    const count = part.rows.length + (part.factor && height);
    if (!writeDense || (part.factor === 1 && !part.rows.length) || Math.max(count, height) > DENSE_PASSES * size)
      return product(matrixOf(part, height, size), map.given);
    claim(height * width);
    let table = this.tables.get(map);
    if (!table) {
      this.tables.set(map, (table = new Float64Array(size * width)));
      writeDense(table, width);
    }
    const { rows, cols, values } = withoutFactor(part, height);
    const out = new Float64Array(height * width);
    for (let k = 0; k < rows.length; k++) {
      const [to, from, factor] = [rows[k] * width, cols[k] * width, values[k]];
      for (let j = 0; j < width; j++) out[to + j] += factor * table[from + j];
    }
    return dense({ shape: [height, width], values: out });
  }
}

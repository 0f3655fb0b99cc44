/**
 * The linear part of each expression, over one range of columns for each source. A source is a variable, a function of
 * variables, or the result of a map that is kept apart so that the solver sees its structure.
 */
import { claim } from '../input/allowance.js';
import { buckets } from '../ir/csr.js';
import type { BoundMap } from '../ir/map.js';
import { bindMap, type LinearMap } from '../linear/bind.js';
import { Evaluator, termsOf } from './evaluator.js';
import { blaming, describe, type Node } from './node.js';
import { MAP_DEPTH, SMALL_MAP } from './tuning.js';
import { entryAt, mapOf, reciprocals, valuesOf } from './values.js';

export interface Source {
  readonly node: Node;
  /** Its first column. */
  readonly column: number;
  /** For a map: itself, and what it is applied to. */
  map?: { readonly given: LinearMap; readonly bound: BoundMap; readonly of: Form };
}

/** Row i is Σ factor·source[i] over `whole`, plus the entries from `starts[i]` to `starts[i + 1]`. */
export interface Form {
  readonly size: number;
  readonly whole: readonly (readonly [source: Source, factor: number])[];
  readonly starts?: readonly number[];
  readonly columns: readonly number[];
  readonly values: readonly number[];
  /** How many maps that are kept apart lie within one another. */
  readonly depth: number;
}

const NONE: readonly never[] = [];

const wholeForm = (size: number, whole: Form['whole'], depth: number): Form => ({
  size,
  whole,
  starts: undefined,
  columns: NONE,
  values: NONE,
  depth,
});

/** Adds `factor` times a row of a form to the row being built. */
type Take = (form: Form, row: number, factor: number) => void;

export class Forms {
  /** The values of what has no variables, and the offsets of the rest. */
  readonly offsets = valuesOf();
  private readonly sources: Source[] = [];
  private readonly sourceOf = new Map<Node, Source>();
  private width = 0;
  /** For each column, where it was last put. */
  private places = new Int32Array(0);
  private readonly evaluator = new Evaluator<Form>({
    operands: (node) =>
      !node.hasVariables || node.op === 'apply'
        ? NONE
        : node.op === 'sum'
          ? termsOf(node, (term) => term.hasVariables)
          : node.op === 'concat' || node.operands.length < 2
            ? node.operands
            : [node.operands[0]],
    extra: ({ op, operands: [, other], hasVariables }) =>
      hasVariables && other && op !== 'sum' && op !== 'concat'
        ? other.op === 'constant'
          ? other.details.values
          : this.offsets.get(other)
        : undefined,
    make: (node, _, forms, numbers) => this.make(node, forms, numbers as Float64Array),
  });

  get(node: Node): Form {
    return this.evaluator.get(node);
  }

  sourceAt(column: number): Source {
    let [low, high] = [0, this.sources.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.sources[middle].column <= column) low = middle;
      else high = middle - 1;
    }
    return this.sources[low];
  }

  /** Calls `visit` with each entry of a form's rows, and then of `whole`. */
  visit(
    { size, whole, starts, columns, values }: Form,
    visit: (source: Source, row: number, at: number, value: number) => void,
  ): void {
    let source = this.sources[0];
    for (let i = 0, k = 0; starts && i < size; i++) {
      for (; k < starts[i + 1]; k++) {
        const at = columns[k];
        if (at < source.column || at >= source.column + source.node.size) source = this.sourceAt(at);
        visit(source, i, at - source.column, values[k]);
      }
    }
    for (const [source, factor] of whole) for (let i = 0; i < size; i++) visit(source, i, i, factor);
  }

  /** Forms one below the other. */
  stack(forms: readonly Form[]): Form {
    if (forms.length === 1) return forms[0];
    let [part, first] = [0, 0];
    return this.build(
      forms.reduce((size, form) => size + form.size, 0),
      (i, take) => {
        if (i - first === forms[part].size) first += forms[part++].size;
        take(forms[part], i - first, 1);
      },
    );
  }

  /** A form whose row i sums what `row` takes. Zeros stay, so that a parameter's value never changes the pattern. */
  private build(size: number, row: (i: number, take: Take) => void): Form {
    claim(size);
    if (this.places.length < this.width) this.places = new Int32Array((claim(this.width), 2 * this.width));
    const { places } = this;
    const [starts, columns, values]: number[][] = [[0], [], []];
    let [first, depth] = [0, 0];
    const put = (column: number, value: number): void => {
      const place = places[column];
      if (place >= first && place < columns.length && columns[place] === column) return void (values[place] += value);
      places[column] = columns.push(column) - 1;
      if (values.push(value) % 4096 === 0) claim(2 * 4096);
    };
    const take: Take = (form, i, factor) => {
      const { whole, starts } = form;
      if (form.depth > depth) depth = form.depth;
      for (let k = 0; k < whole.length; k++) put(whole[k][0].column + i, factor * whole[k][1]);
      if (starts) for (let k = starts[i]; k < starts[i + 1]; k++) put(form.columns[k], factor * form.values[k]);
    };
    for (let i = 0; i < size; i++) {
      row(i, take);
      starts.push((first = columns.length));
    }
    return { size, whole: NONE, starts, columns, values, depth };
  }

  private own(node: Node, map?: Source['map']): Form {
    let source = this.sourceOf.get(node);
    if (!source) {
      this.sourceOf.set(node, (source = { node, column: this.width, map }));
      this.sources.push(source);
      this.width += node.size;
    }
    source.map = map;
    return wholeForm(node.size, [[source, 1]], map ? map.of.depth + 1 : 0);
  }

  private make(node: Node, forms: readonly Form[], numbers: Float64Array): Form {
    const { op, size } = node;
    const [a] = forms;
    const indices = node.details.indices as ArrayLike<number>;
    if (!node.hasVariables) return wholeForm(size, NONE, 0);
    if (op === 'variable' || op === 'apply') return this.own(node);
    if (op === 'view') return a;
    if (op === 'concat') return this.stack(forms);
    if (op === 'sum') return this.sum(size, forms);
    if (op === 'map')
      return blaming(
        () => describe(node),
        () => this.map(node, a, numbers),
      );
    if (op === 'gather') return this.build(size, (i, take) => take(a, indices[i], 1));
    if (op === 'scatter') {
      const { starts, indices: members } = buckets(indices, size);
      for (let k = 0; k < a.size; k++) members[starts[indices[k] + 1]++] = k;
      return this.build(size, (i, take) => {
        for (let k = starts[i]; k < starts[i + 1]; k++) take(a, members[k], 1);
      });
    }
    const factors = op === 'quotient' ? reciprocals(node, numbers) : numbers;
    const fixed = !node.operands[1].hasParameters;
    if (factors.length > 1 || a.size < size)
      return this.build(
        size,
        (i, take) => (entryAt(factors, i) || !fixed) && take(a, a.size > 1 ? i : 0, entryAt(factors, i)),
      );
    const [factor] = factors;
    const whole = a.whole.length ? a.whole.map(([source, old]) => [source, factor * old] as const) : NONE;
    return {
      size,
      whole,
      starts: a.starts,
      columns: a.columns,
      values: a.values.map((value) => factor * value),
      depth: a.depth,
    };
  }

  private sum(size: number, forms: readonly Form[]): Form {
    if (forms.length === 1 && forms[0].size === size) return forms[0];
    const factors = new Map<Source, number>();
    const rest: Form[] = [];
    let depth = 0;
    for (const form of forms) {
      depth = Math.max(depth, form.depth);
      const full = form.size === size && form.whole.length;
      if (full) for (const [source, factor] of form.whole) factors.set(source, (factors.get(source) ?? 0) + factor);
      if (form.starts || !full) rest.push(full ? { ...form, whole: NONE } : form);
    }
    if (!rest.length) return wholeForm(size, [...factors], depth);
    const { starts, columns, values } = this.build(size, (i, take) => {
      for (const form of rest) take(form, form.size > 1 ? i : 0, 1);
    });
    return { size, whole: [...factors], starts, columns, values, depth };
  }

  private map(node: Node, of: Form, matrix?: Float64Array): Form {
    const given = mapOf(node, matrix);
    const bound = bindMap(given, 'matrix', node.size, of.size);
    // Functions must stay in sight, for their weights to be checked.
    const opened = node.curved || bound.cost < SMALL_MAP || of.depth >= MAP_DEPTH;
    if (!opened || !bound.entries) return this.own(node, { given, bound, of });
    const { starts, indices, values } = bound.entries();
    return this.build(node.size, (i, take) => {
      for (let k = starts[i]; k < starts[i + 1]; k++) take(of, indices[k], values[k]);
    });
  }
}

/**
 * The linear part of each expression, over one range of columns for each source. A source is a variable, a function of
 * variables, or the result of a map that is kept apart so that the solver sees its structure.
 */
import { buckets } from '../ir/csr.js';
import type { BoundMap } from '../ir/map.js';
import { bindMap, type LinearMap } from '../linear/bind.js';
import { Evaluator, termsOf } from './evaluator.js';
import { blaming, describe, type Node } from './node.js';
import { RowBuilder, type Rows } from './rows.js';
import { MAP_DEPTH, SMALL_MAP } from './tuning.js';
import { entryAt, mapOf, reciprocals, valuesOf } from './values.js';

export interface Source {
  readonly node: Node;
  /** Its first column. */
  readonly column: number;
  /** For a map: itself, and what it is applied to. */
  map?: { readonly given: LinearMap; readonly bound: BoundMap; readonly of: Form };
}

/** Row i is Σ factor·source[i] over `whole`, plus its sparse entries. */
export interface Form extends Rows {
  readonly size: number;
  readonly whole: readonly (readonly [source: Source, factor: number])[];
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

const variableTerms = (sum: Node): Node[] => termsOf(sum, (term) => term.hasVariables);

/** A scalar such as `x.at(i).times(3)`, as a multiple of one entry of another node. It then needs no form of its own. */
function entryOf(term: Node): { node: Node; row: number; factor: number } {
  const scale = term.op === 'product' && term.operands[1].op === 'constant' ? term.operands[1] : undefined;
  const inner = scale ? term.operands[0] : term;
  const picked = inner.op === 'gather' ? inner.details.indices : undefined;
  return { node: picked ? inner.operands[0] : inner, row: picked?.[0] ?? 0, factor: scale?.details.values?.[0] ?? 1 };
}

/** The nodes from whose forms that of `node` is made. */
function operandsOf(node: Node): readonly Node[] {
  const { op, operands } = node;
  if (!node.hasVariables || op === 'apply') return NONE;
  if (op === 'sum') return node.size > 1 ? variableTerms(node) : variableTerms(node).map((term) => entryOf(term).node);
  return op === 'concat' ? operands : operands.slice(0, 1);
}

export class Forms {
  /** The values of what has no variables, and the offsets of the rest. */
  readonly offsets = valuesOf();
  private readonly sources: Source[] = [];
  private readonly sourceOf = new Map<Node, Source>();
  private width = 0;
  private readonly builder = new RowBuilder();
  private readonly evaluator = new Evaluator<Form>({
    operands: operandsOf,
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

  private sourceAt(column: number): Source {
    let [low, high] = [0, this.sources.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.sources[middle].column <= column) low = middle;
      else high = middle - 1;
    }
    return this.sources[low];
  }

  /** How many of a form's sparse entries each source has. */
  census({ columns }: Form): Map<Source, number> {
    const counts = new Map<Source, number>();
    for (let k = 0; k < columns.length;) {
      const source = this.sourceAt(columns[k]);
      const [from, to, first] = [source.column, source.column + source.node.size, k];
      while (k < columns.length && columns[k] >= from && columns[k] < to) k++;
      counts.set(source, (counts.get(source) ?? 0) + k - first);
    }
    return counts;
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
    const { builder } = this;
    let depth = 0;
    const take: Take = (form, i, factor) => {
      const { whole, starts, columns, values } = form;
      if (form.depth > depth) depth = form.depth;
      for (let k = 0; k < whole.length; k++) builder.put(whole[k][0].column + i, factor * whole[k][1]);
      if (starts) for (let k = starts[i]; k < starts[i + 1]; k++) builder.put(columns[k], factor * values[k]);
    };
    const { starts, columns, values } = builder.build(size, this.width, (i) => row(i, take));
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
    if (op === 'sum') return size > 1 ? this.sum(size, forms) : this.scalarSum(variableTerms(node), forms);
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

  private scalarSum(terms: readonly Node[], forms: readonly Form[]): Form {
    return this.build(1, (_, take) =>
      terms.forEach((term, k) => {
        const { row, factor } = entryOf(term);
        take(forms[k], row, factor);
      }),
    );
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

/** Splits a data term into row blocks, which a schedule can then activate apart. */
import { checkInteger, checkObject, checkVector, isArray } from '../input/check.js';
import { InputError, member, refuse } from '../input/error.js';
import { isKernel, type KernelCall } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import type { Bound } from '../ir/operator.js';
import { bindMap, type LinearMap } from '../linear/bind.js';
import { dense } from '../linear/dense.js';
import { restrictRows } from '../linear/restrict.js';
import { sparse } from '../linear/sparse.js';
import { bindOperator, type Operator } from '../operators/define.js';
import { namedEntries } from './frontend.js';
import type { Term } from './minimize.js';

interface DataTerm extends Pick<Term, 'minus' | 'name'> {
  readonly fn: Operator | ((from: number, to: number) => Operator);
}

/** Whether one formula serves all rows: the parameters of a `separableSum` do not go by row. */
function isUniform({ byBlock, args }: KernelCall): boolean {
  return !byBlock && args.every((arg) => !isKernel(arg) || isUniform(arg));
}

function isSeparable(op: Bound): boolean {
  if (op.form) return 'parts' in op && op.parts.every(isSeparable);
  return !!op.separable && isUniform(op);
}

/** The parameters of a separable operator for some rows. Each vector among them has an entry for every row. */
function sliced(value: unknown, from: number, to: number): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (isArray(value) && typeof value[0] === 'number')
    return Float64Array.from({ length: to - from }, (_, i) => value[from + i] as number);
  if (Array.isArray(value)) return value.map((entry) => sliced(entry, from, to));
  return Object.fromEntries(Object.entries(value).map(([name, entry]) => [name, sliced(entry, from, to)]));
}

function rowsOf(map: BoundMap, from: number, to: number): LinearMap {
  const block = restrictRows(map, from, to);
  const shape = [block.size, block.cols];
  if (block.writeDense) {
    const values = new Float64Array(block.size * block.cols);
    block.writeDense(values, block.cols);
    return dense({ shape, values });
  }
  const { starts, indices, values } = (block.entries as NonNullable<BoundMap['entries']>)();
  return sparse({ shape, format: 'csr', indptr: starts.slice(), indices: indices.slice(), data: values.slice() });
}

/**
 * Cuts a term into `count` named terms of consecutive rows, whose sum it is. They are called `name[0]`, `name[1]` and
 * so on, after the term's name or else "rows". `fn` must be a sum over coordinates; a parameter with an entry for each
 * row is cut too. For any other function, give as `fn` a function that makes the one for rows `from` up to `to`.
 *
 * @example
 * ```ts
 * const loss = rowBlocks({ fn: huber({ threshold: 1 }), of: { w: X }, minus: y }, { count: 20 });
 * minimize({ variables: { w: 50 }, terms: [...loss, { fn: l1(), of: 'w' }] }, { schedule: greedy() });
 * ```
 */
export function rowBlocks<const Of extends Term['of']>(
  term: DataTerm & { readonly of: Of },
  options: { readonly count: number },
): Term<Of extends string ? Of : keyof Of & string>[];
export function rowBlocks(term: DataTerm & Pick<Term, 'of'>, options: { readonly count: number }): Term[] {
  checkObject(term, 'term', ['fn', 'of', 'minus', 'name']);
  const { fn, of, name = 'rows' } = term;
  if (typeof name !== 'string') refuse('term.name', 'a string', name);
  const minus = term.minus === undefined ? undefined : checkVector(term.minus, 'term.minus');
  const links: [string, unknown][] = typeof of === 'string' ? [[of, 1]] : namedEntries(of, 'term.of', true);
  let rows = minus?.length;
  // A number has no shape of its own, so the other maps go first.
  for (const [variable, map] of links)
    if (typeof map !== 'number') rows ??= bindMap(map, member('term.of', variable)).size;
  if (rows === undefined) throw new InputError('term', 'expected a matrix or `minus`, to tell the number of rows');
  const total = rows;
  const count = checkInteger(checkObject(options, 'options', ['count']).count, 'options.count', 1, total);
  const maps = links.map(([variable, value]): [string, BoundMap] => {
    const field = member('term.of', variable);
    const map = bindMap(value, field, total);
    if (!map.entries) throw new InputError(field, 'expected a map with entries, found one that can only be applied');
    return [variable, map];
  });
  if (typeof fn !== 'function' && !isSeparable(bindOperator(fn, 'term.fn', total))) {
    throw new InputError(
      'term.fn',
      'expected a sum over the rows, or a function (from, to) that makes one for a block',
    );
  }
  return Array.from({ length: count }, (_, k) => {
    const [from, to] = [k, k + 1].map((edge) => Math.floor((edge * total) / count));
    const part = typeof fn === 'function' ? fn(from, to) : (sliced(fn, from, to) as Operator);
    bindOperator(part, 'term.fn', to - from);
    return {
      name: `${name}[${k}]`,
      fn: part,
      of: Object.fromEntries(maps.map(([variable, map]) => [variable, rowsOf(map, from, to)])),
      ...(minus && { minus: minus.slice(from, to) }),
    };
  });
}

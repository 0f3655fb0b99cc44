/** Expressions and constraints, as users hold them. */
import {
  checkInteger,
  checkList,
  checkObject,
  LOWER_BOUND,
  type Range,
  UPPER_BOUND,
  type Vector,
} from '../input/check.js';
import { InputError, refuse, show } from '../input/error.js';
import type { LinearMap } from '../linear/bind.js';
import type { Operator } from '../operators/define.js';
import { l1, l2, linf, maximum, squaredL2 } from '../operators/index.js';
import { Binder } from '../problems/frontend.js';
import { bindSets } from '../problems/sets.js';
import { add, align, applied, join, negate, product, reduce, refuseIn, scaled, stretch } from './algebra.js';
import { checkAxis, checkShape, lengthOf, positionOf, showAxes, sizeOf, spread, stepsOf, stridesOf } from './axes.js';
import { constantOf, scalar } from './data.js';
import { blaming, describe, Node } from './node.js';
import type { Axes, AxesOf, Axis, Data, Indexed, Joined, Place, Places, Replaced, Reversed, Shape } from './types.js';

/** An expression of any shape. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only `any` is both wider and narrower than all axes
export type AnyExpression = Expression<any>;

/** The other side of an operation: an expression or numbers. */
export type Operand<A extends Axes> = AnyExpression | Data<A>;

/** A bound, in which `null` and infinite entries are open. */
export type Bound<A extends Axes> = AnyExpression | Data<A, number | null>;

/** lower ≤ node ≤ upper, or node ∈ set. The bounds have no variables, and one entry or as many as the node. */
export interface Relation {
  readonly node: Node;
  readonly lower?: Node;
  readonly upper?: Node;
  readonly set?: Operator;
}

/** What `atMost` and its like return, for a model's `require`. */
export class Constraint<A extends Axes = Axes> {
  readonly axes: A;

  /** @internal */
  constructor(/** @internal */ readonly relation: Relation) {
    this.axes = relation.node.axes as A;
  }
}

/** An expression's node, or data as one. `field` is asked for only if the data is at fault. */
export function nodeOf(value: unknown, like: Axes, field: () => string, range?: Range): Node {
  if (value instanceof Expression) return value.node;
  return typeof value === 'number' && value - value === 0
    ? scalar(value)
    : blaming(field, () => constantOf(value, like, 'data', range));
}

/** `value` with one entry or one for each of `axes`, where it may not have variables. */
export function fitted(value: unknown, axes: Axes, field: () => string, range?: Range): Node {
  const node = nodeOf(value, axes, field, range);
  if (node.hasVariables) throw new InputError(field(), `expected numbers or parameters, found ${describe(node)}`);
  const result = stretch(node, axes);
  if (!result) throw new InputError(field(), `expected one number or ${showAxes(axes)}, found ${showAxes(node.axes)}`);
  return result;
}

/**
 * An array of numbers that depends on a model's variables. Every method returns a new expression.
 *
 * @example
 * ```ts
 * const x = model().variable({ shape: 3 });
 * const cost = x.minus([1, 2, 3]).sumSquares().plus(x.norm(1).times(0.1));
 * ```
 */
export class Expression<A extends Axes = Axes> {
  /** @internal */
  constructor(/** @internal */ readonly node: Node) {}

  /** The length, or the labels, of each axis. */
  get axes(): A {
    return this.node.axes as A;
  }

  /** The number of entries. */
  get size(): number {
    return this.node.size;
  }

  /** Entry by entry, as are `minus`, `times` and `over`. The smaller side is repeated to fit the larger. */
  plus<Other extends Operand<A>>(other: Other): Expression<Joined<A, Other>> {
    return new Expression(add([this.node, this.other(other, 'plus')], 'plus'));
  }

  minus<Other extends Operand<A>>(other: Other): Expression<Joined<A, Other>> {
    const [[a, b]] = align([this.node, this.other(other, 'minus')], 'minus');
    return new Expression(add([a, negate(b)], 'minus'));
  }

  /** One of the two must be free of variables. */
  times<Other extends Operand<A>>(other: Other): Expression<Joined<A, Other>> {
    return new Expression(scaled('product', this.node, this.other(other, 'times'), 'times'));
  }

  /** Divides by numbers or parameters. */
  over<Other extends Operand<A>>(other: Other): Expression<Joined<A, Other>> {
    return new Expression(scaled('quotient', this.node, this.other(other, 'over'), 'over'));
  }

  negate(): Expression<A> {
    return new Expression(negate(this.node));
  }

  /** The sum of the products of the entries. */
  dot(other: Operand<A>): Expression<[]> {
    return new Expression(reduce(scaled('product', this.node, this.other(other, 'dot'), 'dot')));
  }

  /** Of all the entries, or along an axis, which then disappears. */
  sum(): Expression<[]>;
  sum<K extends number>(options: { readonly axis: K }): Expression<Replaced<A, K, []>>;
  sum(options?: { readonly axis: number }): AnyExpression {
    return new Expression(reduce(this.node, options === undefined ? options : this.axisIn(options, 'sum')));
  }

  /** An entry, a row as in `at(i)`, or a column as in `at(null, j)`. */
  at<const P extends Places<A>>(...places: P): Expression<Indexed<A, P>> {
    const { node } = this;
    const given = places as readonly unknown[];
    if (given.length > node.axes.length)
      refuseIn(
        node,
        'at',
        `expected at most ${node.axes.length} places for ${showAxes(node.axes)}, found ${given.length}`,
      );
    const axes: Axis[] = [];
    const steps: number[][] = [];
    let first = 0;
    let stride = node.size;
    node.axes.forEach((axis, k) => {
      stride /= lengthOf(axis);
      if (k < given.length && given[k] !== null) return void (first += stride * this.position(k, given[k], 'at'));
      axes.push(axis);
      steps.push(stepsOf(axis, stride));
    });
    return new Expression(
      new Node('gather', axes, [node], { method: 'at', indices: steps.length ? spread(steps, first) : [first] }),
    );
  }

  /** As an array's `slice`, along the first axis unless another is given. The result's axis has no labels. */
  slice<K extends number = 0>(
    start?: number,
    end?: number,
    options?: { readonly axis: K },
  ): Expression<Replaced<A, K, [number]>> {
    const axis = this.axisIn(options ?? { axis: 0 }, 'slice');
    const length = lengthOf(this.axes[axis]);
    for (const edge of [start, end])
      if (edge !== undefined && edge !== length) this.position(axis, typeof edge === 'number' ? edge : NaN, 'slice');
    const positions = stepsOf(length, 1).slice(start, end);
    if (!positions.length)
      refuseIn(this.node, 'slice', `expected at least one entry, found none from ${start} to ${end}`);
    return this.taken(axis, positions, positions.length, 'slice');
  }

  /** The given positions or labels, along the first axis unless another is given. Distinct labels stay labels. */
  pick<const P extends ArrayLike<Place<A[K]>>, K extends number = 0>(
    places: P,
    options?: { readonly axis: K },
  ): Expression<Replaced<A, K, [P extends readonly string[] ? P : number]>> {
    const axis = this.axisIn(options ?? { axis: 0 }, 'pick');
    const list = this.checked('pick', () => checkList(places, 'places', 'at least one position or label', 1));
    const positions = list.map((place) => this.position(axis, place, 'pick'));
    const labelled = list.every((place) => typeof place === 'string');
    return this.taken(
      axis,
      positions,
      labelled ? this.checked('pick', () => checkAxis(list, 'places')) : list.length,
      'pick',
    );
  }

  /** The same entries, row after row, under other axes. */
  reshape<const S extends Shape>(shape: S): Expression<AxesOf<S>> {
    const axes = this.checked('reshape', () => checkShape(shape, 'shape'));
    if (sizeOf(axes) !== this.size)
      refuseIn(this.node, 'reshape', `expected a shape of ${this.size} entries, found ${showAxes(axes)}`);
    return new Expression(new Node('view', axes, [this.node], { method: 'reshape' }));
  }

  /** Reverses the axes. */
  transpose(): Expression<Reversed<A>> {
    const { node } = this;
    const strides = stridesOf(node.axes);
    const indices = spread(node.axes.map((axis, k) => stepsOf(axis, strides[k])).reverse());
    return new Expression(new Node('gather', [...node.axes].reverse(), [node], { method: 'transpose', indices }));
  }

  /** The same expression, under a name for messages. */
  named(name: string): Expression<A> {
    if (typeof name !== 'string') refuse('name', 'a string', name);
    return new Expression(new Node('view', this.axes, [this.node], { name }));
  }

  /** Any convex function, such as `huber()`, of all the entries row after row. */
  apply(fn: Operator): Expression<[]> {
    return new Expression(applied(this.node, fn));
  }

  /** Σ u² */
  sumSquares(): Expression<[]> {
    return new Expression(applied(this.node, squaredL2({ weight: 2 }), 'sumSquares'));
  }

  /** Σ |u| for 1, √(Σ u²) for 2, which is the default, and max |u| for `Infinity`. */
  norm(order: number = 2): Expression<[]> {
    if (![1, 2, Infinity].includes(order))
      refuseIn(this.node, 'norm', `expected 1, 2 or Infinity, found ${show(order)}`);
    return new Expression(applied(this.node, order === 1 ? l1() : order === 2 ? l2() : linf(), 'norm'));
  }

  /** The largest entry, which may be minimised or capped. */
  max(): Expression<[]> {
    return new Expression(applied(this.node, maximum(), 'max'));
  }

  /** The least entry, which may be maximised or held above a floor. */
  min(): Expression<[]> {
    return new Expression(negate(applied(negate(this.node), maximum(), 'max')));
  }

  atMost<Other extends Bound<A>>(other: Other): Constraint<Joined<A, Other>> {
    const [node, upper] = this.compared(other, 'atMost', UPPER_BOUND);
    return new Constraint({ node, upper });
  }

  atLeast<Other extends Bound<A>>(other: Other): Constraint<Joined<A, Other>> {
    const [node, lower] = this.compared(other, 'atLeast', LOWER_BOUND);
    return new Constraint({ node, lower });
  }

  equals<Other extends Operand<A>>(other: Other): Constraint<Joined<A, Other>> {
    const [node, lower] = this.compared(other, 'equals');
    return new Constraint({ node, lower, upper: lower });
  }

  /** Between two bounds, which are numbers or parameters. */
  between(lower: Bound<A>, upper: Bound<A>): Constraint<A> {
    const { node } = this;
    const field = (): string => `${describe(node, 1)}.between(…)`;
    return new Constraint({
      node,
      lower: fitted(lower, node.axes, field, LOWER_BOUND),
      upper: fitted(upper, node.axes, field, UPPER_BOUND),
    });
  }

  /** The entries, row after row, lie in a set such as `simplex()`. */
  within(set: Operator): Constraint<A> {
    if (this.node.curved) refuseIn(this.node, 'within', 'expected an affine expression, found a function of variables');
    this.checked('within', () => bindSets([set], 'set', this.size, new Binder()));
    return new Constraint({ node: this.node, set });
  }

  /** The expression much as it was written. */
  toString(): string {
    return describe(this.node);
  }

  /** Stops `x + y` and `x <= 1`, which JavaScript would turn into text or `false`. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === 'string') return describe(this.node);
    throw new InputError(
      describe(this.node),
      "expected a method such as plus() or atMost(), found one of JavaScript's operators",
    );
  }

  private other(value: unknown, method: string, range?: Range): Node {
    return nodeOf(value, this.axes, () => `${describe(this.node, 1)}.${method}(…)`, range);
  }

  private checked<T>(method: string, check: () => T): T {
    return blaming(() => `${describe(this.node, 1)}.${method}(…)`, check);
  }

  private axisIn(options: unknown, method: string): number {
    if (!this.axes.length) refuseIn(this.node, method, 'expected an expression with axes, found a scalar');
    return this.checked(method, () =>
      checkInteger(checkObject(options, 'options', ['axis']).axis, 'axis', 0, this.axes.length - 1),
    );
  }

  private position(axis: number, place: unknown, method: string): number {
    const along = this.axes[axis];
    return (
      positionOf(along, place) ??
      refuseIn(this.node, method, `expected a place on axis ${axis} of ${showAxes(this.axes)}, found ${show(place)}`)
    );
  }

  private taken(axis: number, positions: number[], replacement: Axis, method: string): AnyExpression {
    const { node } = this;
    const steps = stridesOf(node.axes).map((stride, k) =>
      k === axis ? positions.map((at) => at * stride) : stepsOf(node.axes[k], stride),
    );
    return new Expression(
      new Node(
        'gather',
        node.axes.map((along, k) => (k === axis ? replacement : along)),
        [node],
        { method, indices: spread(steps) },
      ),
    );
  }

  /** The side with the variables, and its bound. */
  private compared(other: unknown, method: string, range?: Range): [Node, Node] {
    const [[a, b], axes] = align([this.node, this.other(other, method, range)], method);
    if (b.hasVariables) return [add([a, negate(b)], method), scalar(0)];
    return [a.axes === axes ? a : new Node('sum', axes, [a], {}), b];
  }
}

function nodesOf(list: unknown, field: string): Node[] {
  const items = checkList(list, field, 'a list of at least one expression', 1);
  return items.map((item, k) => nodeOf(item, [], () => `${field}[${k}]`));
}

/**
 * The sum of a list of expressions and numbers, entry by entry.
 *
 * @example
 * ```ts
 * const x = model().variable({ shape: 3 });
 * total([x.at(0), x.at(2).times(5), 1]);
 * ```
 */
export function total<A extends Axes = []>(terms: readonly (Expression<A> | number)[]): Expression<A> {
  return new Expression(Array.isArray(terms) && !terms.length ? scalar(0) : add(nodesOf(terms, 'total'), 'plus'));
}

/**
 * Expressions and numbers, one after the other along the first axis. A scalar counts as one entry.
 *
 * @example
 * ```ts
 * const stock = model().variable({ shape: 12 });
 * const before = concat([100, stock.slice(0, -1)]);
 * ```
 */
export function concat<Part extends AnyExpression | number | Vector>(
  parts: readonly Part[],
): Expression<
  Extract<Part, AnyExpression>['axes'] extends readonly [Axis, ...infer Rest extends Axes]
    ? [number, ...Rest]
    : [number]
> {
  return new Expression(join(nodesOf(parts, 'concat')));
}

/** A matrix for `multiply`: any linear map, rows as objects, an object of rows, or a parameter. */
export type Matrix = Exclude<LinearMap, number> | readonly object[] | Readonly<Record<string, object>> | AnyExpression;

type RowsOf<M> = M extends { readonly axes: readonly [infer First extends Axis, Axis] }
  ? First
  : M extends Exclude<LinearMap, number> | readonly object[]
    ? number
    : (keyof M & string)[];

/**
 * The product of a matrix and an expression, in either order. Where the expression has labels, the rows may be objects
 * with those fields. A map of images, such as `convolution`, takes all the entries of the expression.
 *
 * @example
 * ```ts
 * const w = model().variable({ shape: ['age', 'dose'] });
 * const predicted = multiply([{ age: 31, dose: 2 }, { age: 58, dose: 1 }], w);
 * ```
 */
export function multiply<M extends Matrix, A extends readonly [Axis]>(
  matrix: M,
  x: Expression<A>,
): Expression<[RowsOf<M>]>;
export function multiply<A extends readonly [Axis]>(x: Expression<A>, matrix: Matrix): Expression<[number]>;
export function multiply<A extends readonly [Axis, Axis]>(
  x: Expression<A>,
  matrix: Exclude<Matrix, AnyExpression>,
): Expression<[A[0], number]>;
export function multiply<A extends readonly [Axis, Axis]>(
  rows: readonly object[],
  x: Expression<A>,
): Expression<[number, A[1]]>;
export function multiply(left: Matrix, right: Matrix): Expression;
export function multiply(left: unknown, right: unknown): AnyExpression {
  const [a, b] = [left, right].map((side) => (side instanceof Expression ? side.node : side));
  if (b instanceof Node && !(a instanceof Node && a.hasVariables)) return new Expression(product(b, a, 'left'));
  return a instanceof Node
    ? new Expression(product(a, b, 'right'))
    : refuse('multiply', 'an expression on one side', right);
}

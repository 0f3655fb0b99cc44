/** The operations that make nodes, with their checks on shapes and on convexity. */
import { isArray, isObject, isRecord, tagOf } from '../input/data.js';
import { InputError } from '../input/error.js';
import { bindMap, type LinearMap } from '../linear/bind.js';
import { dense } from '../linear/dense.js';
import { bindOperator, type Operator } from '../operators/define.js';
import { agree, lengthOf, showAxes, sizeOf, spread, stepsOf, stridesOf } from './axes.js';
import { axesOf, flatten, scalar } from './data.js';
import { blaming, describe, type Details, Node } from './node.js';
import type { Axes, Axis } from './types.js';

export function refuseIn(node: Node, method: string, detail: string): never {
  const text = describe(node, 1);
  throw new InputError(`${text}.${method}(…)`, detail);
}

/** Where the axes `small` lie among `large`: at the end, as in NumPy, or wherever their labels are. */
function placement(small: Axes, large: Axes): number | undefined {
  for (let first = large.length - small.length, atEnd = true; first >= 0; first--, atEnd = false) {
    const fits = (axis: Axis, k: number): boolean => {
      const other = large[first + k];
      return atEnd
        ? axis === 1 || agree(axis, other)
        : typeof axis === 'object' && typeof other === 'object' && agree(axis, other);
    };
    if (small.every(fits)) return first;
  }
}

/** `node` repeated to fill `axes`, except that one entry stays one. Undefined if it does not fit. */
export function stretch(node: Node, axes: Axes): Node | undefined {
  if (node.size === 1) return node;
  const first = placement(node.axes, axes);
  if (first === undefined) return undefined;
  if (node.size === sizeOf(axes)) return node;
  const strides = stridesOf(node.axes);
  const steps = axes.map((axis, k) => stepsOf(axis, node.axes[k - first] === 1 ? 0 : (strides[k - first] ?? 0)));
  return new Node('gather', axes, [node], { indices: spread(steps) });
}

/** Brings operands to the shape of the largest. A row and a column are refused, since their table is rarely meant. */
export function align(nodes: readonly Node[], method: string): [Node[], Axes] {
  let largest = nodes[0];
  for (const node of nodes)
    if ((node.size - largest.size || node.axes.length - largest.axes.length) > 0) largest = node;
  let { axes } = largest;
  const aligned = nodes.map((node) => {
    const fitted = node === largest ? node : stretch(node, axes);
    if (!fitted) {
      const [a, b] = node === nodes[0] ? [node, largest] : [largest, node];
      refuseIn(
        a,
        method,
        `expected shapes that agree, found ${showAxes(a.axes)} and, for ${describe(b)}, ${showAxes(b.axes)}`,
      );
    }
    const other = node.axes;
    if (
      node !== largest &&
      node.size === largest.size &&
      other.length === axes.length &&
      other.some((axis) => typeof axis === 'object')
    )
      axes = axes.map((axis, k) => (typeof axis === 'number' ? other[k] : axis));
    return fitted;
  });
  return [aligned, axes];
}

const NONE: Details = {};

export function add(nodes: readonly Node[], method: string): Node {
  const [operands, axes] = align(nodes, method);
  return new Node('sum', axes, operands, NONE);
}

export const negate = (node: Node): Node => new Node('product', node.axes, [node, scalar(-1)], { method: 'negate' });

function refuseProduct(a: Node, b: Node, method: string): never {
  const advice = 'for a square use sumSquares(), or apply() a function such as quadratic({ matrix })';
  return refuseIn(
    a,
    method,
    `expected numbers or parameters, found ${describe(b)}, which has variables, so the result is not convex as written; ${advice}`,
  );
}

export function scaled(op: 'product' | 'quotient', a: Node, b: Node, method: string): Node {
  if (b.hasVariables && (a.hasVariables || op === 'quotient')) refuseProduct(a, b, method);
  const [operands, axes] = align([a, b], method);
  return new Node(op, axes, b.hasVariables ? operands.reverse() : operands, NONE);
}

/** Sums along one axis, or all. */
export function reduce(node: Node, axis?: number): Node {
  if (axis === undefined) return new Node('scatter', [], [node], { method: 'sum', indices: new Int32Array(node.size) });
  const axes = node.axes.filter((_, k) => k !== axis);
  const strides = stridesOf(axes);
  const steps = node.axes.map((along, k) => stepsOf(along, k === axis ? 0 : strides[k - +(k > axis)]));
  return new Node('scatter', axes, [node], { method: 'sum', indices: spread(steps) });
}

/** Along the first axis. A scalar counts as one entry. */
export function join(nodes: readonly Node[]): Node {
  const rest = nodes[0].axes.slice(1);
  for (const node of nodes) {
    const own = node.axes.slice(1);
    if (own.length === rest.length && own.every((axis, k) => agree(axis, rest[k]))) continue;
    const found = `${showAxes(nodes[0].axes)} and, for ${describe(node)}, ${showAxes(node.axes)}`;
    throw new InputError(
      `concat(${describe(nodes[0])}, …)`,
      `expected shapes that agree after the first axis, found ${found}`,
    );
  }
  return new Node(
    'concat',
    [nodes.reduce((length, { axes }) => length + lengthOf(axes[0] ?? 1), 0), ...rest],
    nodes,
    NONE,
  );
}

export function applied(node: Node, fn: Operator, method?: string): Node {
  if (node.curved) {
    const advice = 'add a variable t, require that the inner function is at most t, and use t in its place';
    refuseIn(
      node,
      method ?? 'apply',
      `expected an affine expression, found a function of variables, so the result may not be convex; ${advice}`,
    );
  }
  blaming(
    () => `${describe(node, 1)}.apply(…)`,
    () => bindOperator(fn, 'fn', node.size),
  );
  return new Node('apply', [], [node], { fn, method });
}

/** Whether a matrix is given by labels: as objects for rows, or as an object of rows. */
function isLabelled(matrix: unknown): boolean {
  if (Array.isArray(matrix)) return isObject(matrix[0]) && !isArray(matrix[0]);
  return tagOf(matrix) === 'Map' || (isRecord(matrix) && Object.values(matrix).every(isObject));
}

/** `matrix`·`node`, or from the right `node`·`matrix`. */
export function product(node: Node, matrix: unknown, side: 'left' | 'right'): Node {
  const left = side === 'left';
  const field = (): string => (left ? `multiply(…, ${describe(node)})` : `multiply(${describe(node)}, …)`);
  return blaming(field, () => {
    const inner = (left ? node.axes[0] : node.axes.at(-1)) ?? 1;
    const given = matrix instanceof Node ? matrix : undefined;
    if (given?.hasVariables) refuseProduct(node, given, 'multiply');
    let map = given ? undefined : (matrix as LinearMap);
    let axes = given?.axes;
    if (!given && isLabelled(matrix)) {
      // Only the axis that meets the expression takes its labels.
      const [rows, cols] = axesOf(matrix, left ? [] : [inner], 'matrix', 2);
      axes = typeof inner === 'number' ? [rows, cols] : left ? [rows, inner] : [inner, cols];
      if (typeof inner === 'number' && typeof axes[+left] === 'object')
        throw new InputError('matrix', 'expected arrays, as the expression has no labels to match those of an object');
      map = dense({ shape: axes.map(lengthOf), values: flatten(matrix, axes, 'matrix') });
    } else if (!given) {
      // A selection may leave its size to the expression.
      const open = (map as { kind?: string } | undefined)?.kind === 'selection' && left;
      const { size, cols } = bindMap(map, 'matrix', undefined, open ? node.size : undefined);
      axes = [size, cols];
    }
    const [outer, meeting] = (left ? axes : axes?.slice().reverse()) ?? [];
    const operands = given ? [node, given] : [node];
    if (axes?.length === 2 && node.axes.length <= 2 && agree(meeting, inner)) {
      const others = left ? node.axes.slice(1) : node.axes.slice(0, -1);
      return new Node('map', left ? [outer, ...others] : [...others, outer], operands, { map, side });
    }
    // A map of images takes all the entries as one vector.
    if (axes?.length === 2 && left && meeting === node.size)
      return new Node('map', outer === node.size ? node.axes : [outer], operands, { map });
    throw new InputError(
      'matrix',
      `expected shapes that agree, found ${showAxes(axes ?? [])} for it and ${showAxes(node.axes)} for the expression`,
    );
  });
}

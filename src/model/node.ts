/** The graph behind expressions. Nodes hold no coefficients of their own, so they are cheap to make and to store. */
import { InputError, show } from '../input/error.js';
import type { LinearMap } from '../linear/bind.js';
import type { Operator } from '../operators/define.js';
import { sizeOf } from './axes.js';
import type { Axes } from './types.js';

/**
 * | operation | entry i |
 * | --- | --- |
 * | `sum`, `product`, `quotient` | of the operands' entries i; an operand of one entry serves for all |
 * | `view` | the operand's entry i, under other axes or a name |
 * | `gather` | the operand's entry `indices[i]` |
 * | `scatter` | the sum of the operand's entries k with `indices[k]` = i |
 * | `concat` | of the operands' entries, one operand after the other |
 * | `map` | of `map`, or else the second operand as a matrix, applied to the first |
 * | `apply` | `fn` of the operand |
 */
export const OPERATIONS = [
  'variable',
  'parameter',
  'constant',
  'sum',
  'product',
  'quotient',
  'view',
  'gather',
  'scatter',
  'concat',
  'map',
  'apply',
] as const;

/** What a node needs besides its operands. */
export interface Details {
  readonly name?: string;
  /** The method that made it, for messages. */
  readonly method?: string;
  /** Of a constant, or a parameter's current ones. */
  values?: Float64Array;
  readonly indices?: ArrayLike<number>;
  readonly map?: LinearMap;
  /** Where a map acts on a matrix: from the left on each column, or from the right on each row. */
  readonly side?: 'left' | 'right';
  readonly fn?: Operator;
}

/** What the variables and parameters of one model share. */
export interface Owner {
  /** Counts changes of parameters. */
  version: number;
}

export class Node {
  readonly size: number;
  readonly hasVariables: boolean;
  readonly hasParameters: boolean;
  /** Whether a function of variables is among its terms. */
  readonly curved: boolean;
  /** Whether it may be nonzero when all variables, and all functions of them, are zero. */
  readonly hasOffset: boolean;
  /** How many nodes have it as an operand. */
  uses = 0;

  constructor(
    readonly op: (typeof OPERATIONS)[number],
    readonly axes: Axes,
    readonly operands: readonly Node[],
    readonly details: Details,
    readonly owner?: Owner,
  ) {
    this.size = sizeOf(axes);
    this.hasVariables = op === 'variable';
    this.hasParameters = op === 'parameter';
    this.curved = false;
    let offset = false;
    for (const operand of operands) {
      operand.uses++;
      this.hasVariables ||= operand.hasVariables;
      this.hasParameters ||= operand.hasParameters;
      this.curved ||= operand.curved;
      offset ||= operand.hasOffset;
      this.owner ??= operand.owner;
      if (operand.owner && operand.owner !== this.owner) throw new InputError(describe(operand), FOREIGN);
    }
    this.curved ||= op === 'apply' && this.hasVariables;
    const adds = op === 'sum' || op === 'concat';
    this.hasOffset = !this.hasVariables || (adds ? offset : op !== 'apply' && !!operands[0]?.hasOffset);
  }
}

export const FOREIGN = 'expected an expression of this model, found one of another';

const SIGNS: Partial<Record<Node['op'], string>> = { sum: ' + ', product: ' * ', quotient: ' / ' };

/** The expression much as it was written, cut short where it is long. */
export function describe({ op, operands, details }: Node, depth = 0): string {
  const { name, method, values, fn, side } = details;
  if (name !== undefined) return /^[\w$ ]{1,40}$/.test(name) ? name : show(name);
  if (op === 'constant') return values?.length === 1 ? `${values[0]}` : '[…]';
  if (depth > 5) return '…';
  const parts = operands.slice(0, 3).map((operand) => describe(operand, depth + 1));
  if (operands.length > 3) parts.push('…');
  if (method === 'negate') return `-${parts[0]}`;
  if (SIGNS[op]) {
    const text = parts.join(SIGNS[op]).replaceAll('+ -', '- ');
    return depth ? `(${text})` : text;
  }
  if (op === 'map')
    return `multiply(${(side === 'right' ? [parts[0], parts[1] ?? '[…]'] : [parts[1] ?? '[…]', parts[0]]).join(', ')})`;
  if (op === 'concat') return `concat(${parts.join(', ')})`;
  if (op === 'apply') return `${method ?? fn?.kind}(${parts[0].replace(/^\((.*)\)$/, '$1')})`;
  return method ? `${parts[0]}.${method}(…)` : parts[0];
}

/** Runs `work`, and gives any `InputError` from it the field that the user knows. */
export function blaming<T>(field: () => string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof InputError ? new InputError(field(), error.message) : error;
  }
}

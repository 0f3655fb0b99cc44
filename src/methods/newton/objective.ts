/** Reads an inclusion as the smooth objective of assembly/methods/newton/record.ts. */
import { type Block, blocksOf, type Forward, type Inclusion } from '../../inclusion/inclusion.js';
import { entryOf, smallestOf, toVector } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Piece } from '../../ir/system.js';
import { transposeMap } from '../../linear/build.js';

export interface Term {
  readonly op: Primitive;
  readonly offset: number;
  /** 0 for a term that gives only its gradient. */
  readonly group: number;
}

/** Its `hessian` and `coupling` are a `System`, except that they may have no entries. */
export interface Objective {
  readonly n: number;
  readonly m: number;
  readonly hessian: Piece[];
  readonly coupling: Piece[];
  readonly terms: Term[];
  /** Set for a dual: the largest entry of each equation. */
  readonly dual?: Float64Array;
  /** Vectors to subtract from, or add to, the flat vector (c, −r). */
  readonly constants: { readonly values: Float64Array; readonly offset: number; readonly sign: number }[];
}

function isSmooth({ derivatives }: Primitive): boolean {
  return !!derivatives && derivatives.lower === undefined && derivatives.upper === undefined;
}

/**
 * Undefined unless every operator is the gradient of a smooth function. An equation may only define a slack, whose
 * functions then become those of its rows.
 */
function primalOf({ primals, duals, interaction, n: width, m }: Inclusion): Objective | undefined {
  const equations = duals.filter(({ resolvent }) => !resolvent);
  const variables = primals.slice(0, primals.length - equations.length);
  const n = primals[variables.length]?.offset ?? width;
  const objective: Objective = { n, m, hessian: [], coupling: [], terms: [], constants: [] };
  const { hessian, coupling, terms, constants } = objective;
  const forwards: [Forward, number][] = interaction ? [[interaction, 0]] : [];
  const add = (block: Block, offset: number): void => {
    const { resolvent: op, constant: values } = block;
    if (op) terms.push({ op, offset, group: op.derivatives?.group ?? 0 });
    if (values) constants.push({ values, offset, sign: -1 });
    for (const forward of block.forwards) forwards.push([forward, offset]);
  };
  for (const block of variables) add(block, block.offset);
  for (const block of duals) {
    const row = block.offset - width;
    const links = [...block.links];
    add(block, n + row);
    if (!block.resolvent) {
      const slack = links.pop();
      if (slack?.map.scalar !== -1 || slack.primal.offset < n || slack.primal.constant) return undefined;
      add(slack.primal, n + row);
    }
    for (const { primal, map } of links) {
      if (primal.offset >= n) return undefined;
      coupling.push({ row, col: primal.offset, map });
    }
  }
  for (const [{ op }, offset] of forwards) {
    const { matrix: map, offset: values } = op.affine ?? {};
    if (!op.value && !op.gradient) return undefined;
    if (!map || offset >= n) terms.push({ op, offset, group: 0 });
    else {
      hessian.push({ row: offset, col: offset, map });
      if (values) constants.push({ values, offset, sign: 1 });
    }
  }
  return objective;
}

/**
 * The dual of minimising Σ f(x) − ⟨s, x⟩ subject to L x = b, which is to minimise Σ f*(Lᵀz + s) − ⟨b, z⟩. Undefined
 * unless every f* is smooth, as that of an entropy is.
 */
function dualOf({ primals, duals, interaction, n: m, m: n }: Inclusion): Objective | undefined {
  if (interaction || !n || primals.some(({ resolvent, forwards }) => !resolvent?.derivatives || forwards.length))
    return undefined;
  const dual = new Float64Array(n);
  const objective: Objective = { n, m, hessian: [], coupling: [], terms: [], constants: [], dual };
  const { coupling, terms, constants } = objective;
  for (const { resolvent, offset, constant } of primals) {
    const op = resolvent?.conjugate?.();
    if (!op || !isSmooth(op)) return undefined;
    terms.push({ op, offset: n + offset, group: 1 });
    if (constant) constants.push({ values: constant, offset: n + offset, sign: 1 });
  }
  // A quadratic program is better solved exactly.
  if (terms.every(({ op }) => op.affine)) return undefined;
  for (const { resolvent, offset, size, constant, links } of duals) {
    const { lower, upper } = resolvent ? (resolvent.bounds ?? { lower: 0, upper: 1 }) : { lower: 0, upper: 0 };
    const col = offset - m;
    const values = toVector(lower, size);
    if (values.some((value, i) => value !== entryOf(upper, i))) return undefined;
    constants.push({ values, offset: col, sign: -1 });
    if (constant) constants.push({ values: constant, offset: col, sign: -1 });
    for (const { primal, map } of links) {
      if (!map.entries) return undefined;
      const { starts, values: entries } = map.entries();
      for (let i = 0, k = 0; i < size; i++)
        for (; k < starts[i + 1]; k++) dual[col + i] = Math.max(dual[col + i], Math.abs(entries[k]));
      coupling.push({ row: primal.offset, col, map: transposeMap(map) });
    }
  }
  return objective;
}

export function objectiveOf(inclusion: Inclusion): Objective | undefined {
  const smooth = blocksOf(inclusion).every(({ resolvent }) => !resolvent || isSmooth(resolvent));
  return (smooth && primalOf(inclusion)) || dualOf(inclusion);
}

/** Whether every variable has a quadratic term of its own, which makes the objective strongly convex. */
export function hasRidge({ n, terms }: Objective): boolean {
  let count = 0;
  for (const { op, offset } of terms) if (offset < n && smallestOf(op.curvature ?? 0) > 0) count += op.size;
  return count >= n;
}

export const isQuadratic = ({ terms }: Objective): boolean => terms.every(({ op, group }) => op.affine && group);

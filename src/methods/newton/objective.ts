/** Reads an inclusion as the smooth objective of assembly/methods/newton/record.ts. */
import type { Block, Forward, Inclusion } from '../../inclusion/inclusion.js';
import type { Primitive } from '../../ir/operator.js';
import type { Piece } from '../../ir/system.js';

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
  /** Vectors to subtract from, or add to, the flat vector (c, −r). */
  readonly constants: { readonly values: Float64Array; readonly offset: number; readonly sign: number }[];
}

/** Whether a block's resolvent, if it has one, has derivatives everywhere. */
function isSmooth({ resolvent }: Block): boolean {
  const derivatives = resolvent?.derivatives;
  return !resolvent || (!!derivatives && derivatives.lower === undefined && derivatives.upper === undefined);
}

/**
 * Undefined unless every operator is the gradient of a smooth function. An equation may only define a slack, whose
 * functions then become those of its rows.
 */
export function objectiveOf({ primals, duals, interaction, n: width, m }: Inclusion): Objective | undefined {
  if (!primals.every(isSmooth) || !duals.every(isSmooth)) return undefined;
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

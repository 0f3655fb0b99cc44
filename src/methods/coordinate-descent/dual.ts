/** The dual of a ridge beside piecewise quadratic losses, such as a linear SVM. See assembly/methods/coordinate-descent/points.ts. */
import type { Block, Inclusion } from '../../inclusion/inclusion.js';
import { type Each, negateEach, toVector } from '../../ir/each.js';
import { transposeMap } from '../../linear/build.js';
import { squaredOf } from '../../operators/internal.js';

/** Undefined unless each variable has a ridge or nothing, and each loss has a conjugate. */
export function dualOf(inclusion: Inclusion): Inclusion | undefined {
  const { n, m, primals, duals, interaction } = inclusion;
  const hasRidge = ({ resolvent, forwards }: Block): boolean =>
    !forwards.length && (!resolvent || resolvent.curvature !== undefined);
  if (interaction || !primals.every(hasRidge) || !primals.some(({ resolvent }) => resolvent)) return undefined;
  if (
    !duals.length ||
    !duals.every(({ resolvent }) => resolvent?.separable && !resolvent.curved && resolvent.conjugate)
  )
    return undefined;
  const variables = duals.map((block, index): Block => ({
    ...block,
    part: 'x',
    index,
    offset: block.offset - n,
    links: [],
    averaged: false,
    resolvent: block.resolvent?.conjugate?.(),
    constant: block.constant && (negateEach(block.constant) as Float64Array),
  }));
  const rows = primals.map((block): Block => {
    const ridge: Each = block.resolvent?.curvature ?? 0;
    const inverses = toVector(ridge, block.size).map((curvature) => curvature && 1 / curvature);
    const links = duals.flatMap(({ links }, k) =>
      links.flatMap(({ primal, map }) => (primal === block ? { primal: variables[k], map: transposeMap(map) } : [])),
    );
    const resolvent = squaredOf(block.size, inverses);
    return { ...block, part: 'v', index: duals.length + block.index, offset: m + block.offset, links, resolvent };
  });
  return { primals: variables, duals: rows, n: m, m: n, units: [], objectiveOffset: 0 };
}

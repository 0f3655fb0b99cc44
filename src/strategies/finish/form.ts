/** Recognises a piecewise affine inclusion, and carries points between it and its separable form. */
import { Product } from '../../../build/bindings.js';
import type { GraphPoint } from '../../engine/engine.js';
import { FREE } from '../../engine/graphs.js';
import { expand, type Expansion } from '../../inclusion/expand.js';
import { blocksOf, forwardsOf, type Inclusion, isAbsorbable } from '../../inclusion/inclusion.js';
import { largestOf } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Piecewise } from '../../ir/structure.js';
import { applyMap } from '../../wasm/product.js';
import { PASS_PER_COORDINATE, PASS_PER_ENTRY } from './tuning.js';

const isPiecewise = (op: Primitive): boolean => op.structure?.()?.kind === 'piecewise';

export const separableForm = (inclusion: Inclusion): Expansion | undefined => expand(inclusion, isPiecewise);

/** Without kinks or constraints it is one linear system, which Newton's method solves in a better conditioned form. */
export const isSmooth = ({ primals, duals }: Inclusion): boolean =>
  primals.every(({ resolvent }) => !resolvent || resolvent.forward) &&
  duals.every(({ resolvent }) => resolvent?.forward);

/** Whether there is a matrix among the variables, such as a Hessian. */
export const hasForwardMatrix = (inclusion: Inclusion): boolean =>
  forwardsOf(inclusion).some(({ forward }) => forward.op.affine?.matrix);

/** Whether it is a minimisation without a Hessian, which can be told before its operators are taken apart. */
export const mayBeLinear = (inclusion: Inclusion): boolean =>
  inclusion.objectiveOffset !== undefined &&
  !blocksOf(inclusion).some(({ resolvent }) => resolvent?.forward) &&
  !hasForwardMatrix(inclusion);

/** Whether the separable form of such a problem is a linear program with rows: each function is linear on an interval. */
export function isLinear(inclusion: Inclusion): boolean {
  if (!inclusion.m) return false;
  return blocksOf(inclusion).every(({ resolvent }) => {
    const { pieces } = (resolvent?.structure?.() ?? FREE) as Piecewise;
    return pieces.length === 1 && !largestOf(pieces[0].curvature);
  });
}

/** Rough nanoseconds for a pass over the matrix and the vectors. Infinite where the inclusion is plainly not piecewise affine. */
export function passCost(inclusion: Inclusion): number {
  let entries = 0;
  for (const { resolvent, links } of blocksOf(inclusion)) {
    if (resolvent && (!resolvent.structure || resolvent.curved)) return Infinity;
    for (const { map } of links) entries += map.entries ? map.cost * (map.writeDense ? 0.5 : 2) : Infinity;
  }
  for (const { forward } of forwardsOf(inclusion)) {
    const matrix = forward.op.affine?.matrix;
    entries += isAbsorbable(forward) ? (matrix?.cost ?? 0) * (matrix?.writeDense ? 0.25 : 1) : Infinity;
  }
  return PASS_PER_ENTRY * entries + PASS_PER_COORDINATE * (inclusion.n + inclusion.m);
}

/** Turns (x, v) and (g, b) into (x, b) and (g, v), and back. */
function regroup(n: number, first: Float64Array, second: Float64Array): [Float64Array, Float64Array] {
  const [a, b] = [first.slice(), second.slice()];
  a.set(second.subarray(n), n);
  b.set(first.subarray(n), n);
  return [a, b];
}

export function toSeparable(original: Inclusion, form: Expansion, given: GraphPoint): GraphPoint {
  if (!form.duals) return given;
  const [values, slopes] = regroup(original.n, given.point, given.partner ?? new Float64Array(given.point.length));
  const { primal, dual } = form.expand({ primal: values, dual: slopes });
  const [point, partner] = regroup(form.inclusion.n, primal, dual);
  return { point, partner };
}

/** The original's (g, v), from a point of the separable form or from a `ray`. */
export function slopesOf({ inclusion, duals }: Expansion, from: Required<GraphPoint>, ray: boolean): Float64Array {
  const [, slopes] = regroup(inclusion.n, from.point, from.partner);
  if (!duals) return slopes;
  const mapped = applyMap(duals.map, Product.Apply, slopes);
  return ray ? mapped : mapped.map((entry, j) => entry + (duals.shift?.[j] ?? 0));
}

export function fromSeparable(
  original: Inclusion,
  form: Expansion,
  answer: Required<GraphPoint>,
): Required<GraphPoint> {
  if (!form.duals) return answer;
  const { n, m } = original;
  const values = new Float64Array(n + m);
  values.set(answer.point.subarray(0, n));
  for (const { resolvent, unit, links, constant, offset, size } of original.duals) {
    const b = values.subarray(offset, offset + size);
    const kept = form.inclusion.duals.find(
      (block) => block.unit === unit && block.resolvent === resolvent && block.links[0]?.map === links[0]?.map,
    );
    if (kept) b.set(answer.partner.subarray(kept.offset, kept.offset + size));
    else {
      for (const { primal, map } of links) {
        const image = applyMap(map, Product.Apply, values.subarray(primal.offset, primal.offset + primal.size));
        image.forEach((entry, i) => (b[i] += entry));
      }
      constant?.forEach((entry, i) => (b[i] -= entry));
    }
  }
  const [point, partner] = regroup(n, values, slopesOf(form, answer, false));
  return { point, partner };
}

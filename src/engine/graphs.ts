/** Writes the graphs of a block's operator as `Segment`s (assembly/problem/segment.ts). */
import { SegmentLayout } from '../../build/bindings.js';
import { entryOf } from '../ir/each.js';
import type { Piecewise } from '../ir/structure.js';
import { piece, unbounded } from '../operators/structure/piecewise.js';

/** What a variable without a resolvent has. */
export const FREE = unbounded([], piece(0));

const KINK = -1;
const FIELDS = SegmentLayout.bytes / 8;

/** The doubles from one coordinate's graph to the next: 0 if all have the same. */
export function strideOf(f: Piecewise): number {
  const same =
    f.breaks.every((at) => typeof at === 'number') &&
    f.pieces.every((piece) => Object.values(piece).every((value) => typeof value === 'number'));
  return same ? 0 : lengthOf(f);
}

/** The doubles that one graph may take. */
export const lengthOf = ({ pieces }: Piecewise): number => FIELDS * (2 * pieces.length + 1);

/**
 * Writes a graph every `stride` doubles of `out`, or only its domain if `flat`. Returns whether each segment has the
 * slope and the place in its graph of the one that it overwrites, so that a basis stays valid.
 */
export function writeGraphs(out: Float64Array, f: Piecewise, stride: number, flat: boolean): boolean {
  const { breaks, pieces } = f;
  let same = true;
  let at = 0;
  const put = (lower: number, upper: number, level: number, curvature: number, centre: number): void => {
    same &&= out[at + 3] === curvature && (out[at + 1] === Infinity) === (upper === Infinity);
    out[at++] = lower;
    out[at++] = upper;
    out[at++] = level;
    out[at++] = curvature;
    out[at++] = centre;
  };
  for (let j = 0, count = stride ? out.length / stride : 1; j < count; j++) {
    at = j * stride;
    let slope = -Infinity;
    let from = entryOf(breaks[0], j);
    for (let k = 0; k < pieces.length; k++) {
      const to = entryOf(breaks[flat ? pieces.length : k + 1], j);
      if (!(to > from)) continue;
      const level = flat ? 0 : entryOf(pieces[k].level, j);
      const curvature = flat ? 0 : entryOf(pieces[k].curvature, j);
      const centre = entryOf(pieces[k].centre, j);
      const next = level + curvature * (from - centre);
      // Where the slopes differ only by rounding there is no kink.
      if (next - slope > 4 * Number.EPSILON * Math.abs(next)) put(slope, next, from, KINK, 0);
      put(from, to, level, curvature, centre);
      slope = level + curvature * (to - centre);
      from = to;
    }
    if (from < Infinity) put(slope, Infinity, from, KINK, 0);
  }
  return same;
}

/**
 * The distance from a point to a Minkowski sum: a triangle, plus a half disc, plus a segment. The sum is never formed.
 * Its nearest point solves the variational inequality whose operator is x ↦ x − point.
 */
import { affine, box, halfSpace, l2Ball, simplex, solveVI, transpose } from 'saddleform';
import { fixed, isScript } from './common/script.js';

export const CORNERS = [
  [0, 0],
  [2, 0],
  [1, 2],
];
export const SEGMENT = [1, -1];

export function nearestPoint(point: number[]) {
  const result = solveVI({
    size: 2,
    operator: affine({ matrix: 1, offset: point.map((entry) => -entry) }),
    parts: {
      triangle: { size: 3, set: simplex(), map: transpose(CORNERS) },
      halfDisc: { set: [l2Ball({ radius: 1 }), halfSpace({ normal: [0, -1], upper: 0 })] },
      segment: { size: 1, set: box({ lower: 0, upper: 1 }), map: transpose([SEGMENT]) },
    },
  });
  return { ...result, distance: Math.hypot(...point.map((entry, j) => entry - result.x[j])) };
}

if (isScript(import.meta.url)) {
  for (const point of [
    [6, 5],
    [-3, -4],
    [1, 1],
  ]) {
    const { status, x, parts, distance } = nearestPoint(point);
    console.log(`(${point.join(', ')}): ${status}, at a distance of ${distance.toFixed(6)} from${fixed(x)}`);
    for (const [name, part] of Object.entries(parts)) console.log(`  ${name.padEnd(9)}${fixed(part)}`);
  }
}

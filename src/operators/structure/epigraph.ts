/** The lifted form of the set f(u) ≤ level, from the structure of f. */
import { entryOf } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { applyValue } from '../../wasm/apply.js';
import { familyOf } from '../rules/blocks.js';
import { boxOf } from '../sets/box.js';
import { conesOf, where } from './conic.js';
import { decompose } from './decompose.js';
import { columnsOf, gatherLeaves, groupLeaves } from './leaves.js';
import { type Add, type Form, liftedOf, type Term, termOf } from './lifted.js';

const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);
const isBasic = (op: Primitive): boolean => !!familyOf(op.structure?.());

/**
 * Sets stay as they are, and the other terms add up in one row. A piecewise function at x is its value at a point a,
 * plus the least Σ (slope·d + ½·curvature·d²) over ways to split x − a into a move d along each piece. The last move is
 * what the others leave, and a rotated cone bounds the squares.
 */
export function sublevelForm(f: Primitive, level: number): Form | undefined {
  const decomposition = decompose(f, isBasic, true);
  if (!decomposition) return undefined;
  const { cost, leaves } = decomposition;
  const terms: Term[] = [];
  const total = Array.from(cost);
  const addTotal: Add = (value, column) => (column === undefined ? (level -= value) : (total[column] += value));
  // The two factors of a rotated cone are balanced when its bound is about the level.
  const balance = Math.sqrt(Math.abs(level)) || 1;
  for (const group of groupLeaves(leaves, isBasic)) {
    const { op } = group;
    const { size } = op;
    const [rows, minus] = [columnsOf(group, 0, cost.length), gatherLeaves(group, 'minus')];
    const structure = op.structure?.();
    if (structure?.kind !== 'piecewise' || op.value === 'indicator') {
      terms.push({ op, rows, minus });
      continue;
    }
    const { breaks, pieces } = structure;
    const last = pieces.length - 1;
    const first = total.length;
    total.length += last * size;
    total.fill(0, first);
    const a = minus.map((_, j) =>
      clamp(entryOf(pieces[last].centre, j), entryOf(breaks[0], j), entryOf(breaks[last + 1], j)),
    );
    addTotal(applyValue(op, a));
    pieces.forEach(({ level: slope, curvature, centre }, k) => {
      const move = (j: number, factor: number, add: Add): void => {
        if (k < last) return add(factor, first + k * size + j);
        for (let e = rows.starts[j]; e < rows.starts[j + 1]; e++) add(factor * rows.values[e], rows.indices[e]);
        for (let other = 0; other < last; other++) add(-factor, first + other * size + j);
        add(-factor * (minus[j] + a[j]));
      };
      const start = a.map((at, j) => clamp(at, entryOf(breaks[k], j), entryOf(breaks[k + 1], j)));
      // An empty piece may lie at infinity.
      const [lower, upper] = [k, k + 1].map((end) => start.map((at, j) => entryOf(breaks[end], j) - at || 0));
      if (lower.some(Number.isFinite) || upper.some(Number.isFinite))
        terms.push(termOf(boxOf(lower, upper), (j, add) => move(j, 1, add)));
      const open = where(size, (j) => lower[j] < upper[j]);
      for (const j of open)
        move(j, entryOf(slope, j) + entryOf(curvature, j) * (start[j] - entryOf(centre, j)), addTotal);
      const bent = open.filter((j) => entryOf(curvature, j));
      if (!bent.length) return;
      const bound = total.push(balance) - 1;
      terms.push(
        termOf(conesOf('rotated', bent.length + 2, bent.length + 2), (i, add) => {
          if (i < 2) add(i ? balance : 1, i ? undefined : bound);
          else move(bent[i - 2], Math.sqrt(entryOf(curvature, bent[i - 2])), add);
        }),
      );
    });
  }
  terms.push(termOf(boxOf(-Infinity, level, 1), (_, add) => total.forEach((value, j) => add(value, j))));
  return liftedOf(total.length - f.size, 0, terms);
}

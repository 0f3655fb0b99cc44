/** The structure of a conjugate. */
import { rowValues, stackCsr, transposeCsr } from '../../ir/csr.js';
import { entryOf } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Cones, Structure } from '../../ir/structure.js';
import { joinVectors } from '../../ir/vectors.js';
import { zeroPoint } from '../sets/box.js';
import { type Form, liftedOf, termOf, termOn } from './lifted.js';
import { conjugatePiecewise } from './piecewise.js';

type Conjugate = (op: Primitive) => Primitive;

/** v is in the polar cone when a linear image of it is in the cone itself. */
function polarForm(op: Primitive, { cone, dimension, exponent = 0 }: Cones): Form {
  const side = Math.sqrt(dimension);
  const term = termOf(op, (i, add) => {
    const k = i % dimension;
    const first = i - k;
    if (cone === 'psd') {
      add(-0.5, i);
      add(-0.5, first + (k % side) * side + Math.floor(k / side));
    } else if (cone === 'exponential' && k < 2) {
      add(k ? 1 : -1, first);
      add(1 - k, first + 1);
    } else if (cone === 'power' && k < 2) add(-1 / Math.abs(k - entryOf(exponent, first / 3)), i);
    else add(-1, i);
  });
  return liftedOf(0, 0, [term]);
}

/** With terms g(Ez − minus), the conjugate at v is the least Σ g*(y) + ⟨minus, y⟩ with Σ Eᵀy = (v, −cost). */
function dualForm(size: number, { extra, cost = 0, terms, lift }: Form, conjugate: Conjugate): Form {
  const minus = joinVectors(terms.map((term) => term.minus));
  const stacked = stackCsr(
    terms.map((term) => term.rows),
    minus.length,
  );
  const { starts, indices, values } = transposeCsr(stacked, size + extra);
  const balance = termOf(zeroPoint(size + extra), (j, add) => {
    if (j < size) add(1, j);
    else add(-entryOf(cost, j - size));
    for (let k = starts[j]; k < starts[j + 1]; k++) add(-values[k], size + indices[k]);
  });
  let end = size;
  const conjugates = terms.map(({ op }) => termOn(conjugate(op), (end += op.size) - op.size));
  return liftedOf(
    minus.length,
    minus,
    [balance, ...conjugates],
    lift &&
      ((v, u) => {
        const { w, multipliers } = lift(u, v);
        const z = joinVectors([u, w]);
        return { w: joinVectors(multipliers), multipliers: [z, ...terms.map((t) => rowValues(t.rows, z, t.minus))] };
      }),
  );
}

export function conjugateStructure(op: Primitive, conjugate: Conjugate): Structure<Primitive> | undefined {
  const structure = op.structure?.();
  if (structure?.kind === 'piecewise') return conjugatePiecewise(structure);
  if (structure?.kind === 'cones') return polarForm(op, structure);
  if (structure?.kind === 'parts') return { kind: 'parts', parts: structure.parts.map(conjugate) };
  return structure && dualForm(op.size, structure, conjugate);
}

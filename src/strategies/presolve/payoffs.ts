/**
 * Takes a constant out of a game's payoffs. Between two simplices, c·11ᵀ adds to a player's gradient only a normal to
 * its simplex. Its mirror image loses −c, so the symmetric part of the matrix stays as it is, and monotone.
 */
import { forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { groupsOf, lessConstants } from '../../ir/totals.js';
import { isZero } from '../../ir/vectors.js';
import { csrMap } from '../../linear/build.js';
import { affineOf } from '../../operators/internal.js';
import { rebuild, type Reduction, tilting } from './reduction.js';
import { PAYOFF_SAMPLES } from './tuning.js';

/** The median of a sample of the entries, if its quartiles have one sign. It is an entry, so whole payoffs stay whole. */
function levelOf(block: Float64Array[]): number {
  const sample = Float64Array.from({ length: PAYOFF_SAMPLES }, (_, k) => {
    const row = block[Math.floor((k * block.length) / PAYOFF_SAMPLES)];
    return row[k % row.length];
  }).sort();
  const quartile = (k: number): number => sample[(k * PAYOFF_SAMPLES) >> 2];
  return quartile(1) * quartile(3) > 0 ? quartile(2) : 0;
}

/** Undefined unless the inclusion's one forward operator is a matrix over all its variables, with such a constant. */
export function centrePayoffs(inclusion: Inclusion): Reduction | undefined {
  const { n, primals, interaction, objectiveOffset } = inclusion;
  const [only, other] = objectiveOffset === undefined ? forwardsOf(inclusion) : [];
  const { matrix, offset } = only?.forward.op.affine ?? {};
  if (other || !matrix?.entries || only.offset) return undefined;
  const { size } = matrix;
  const groups = primals.flatMap((block) => (block.offset < size ? groupsOf(block.resolvent, block.offset) : []));
  if (groups.length < 2) return undefined;
  // What the normals to the simplices gain.
  const gains = new Float64Array(n);
  const centred = lessConstants(matrix.entries(), groups, (upper, _, rows, columns) => {
    const level = levelOf(upper);
    for (let k = 0; k < rows.size; k++) gains[rows.first + k] += level * columns.total;
    for (let k = 0; k < columns.size; k++) gains[columns.first + k] -= level * rows.total;
    return level ? [level, -level] : [];
  });
  if (isZero(gains)) return undefined;
  const forward = { ...only.forward, op: affineOf(csrMap(centred, size, size), offset, false, size) };
  const reduced = interaction
    ? { ...inclusion, interaction: forward }
    : rebuild(inclusion, ({ index }) => (index ? undefined : { forwards: [forward] }));
  return tilting(reduced, gains);
}

/**
 * The inclusion without the rows that elimination finds, and their multipliers afterwards. A fixed variable leaves the
 * rows but keeps its place, so that no other operator changes.
 */
import type { GraphPoint } from '../../engine/engine.js';
import type { Finding } from '../../engine/method.js';
import type { Inclusion, Link } from '../../inclusion/inclusion.js';
import { entriesOf } from '../../ir/pieces.js';
import { pooledBytes, pooledDoubles } from '../../ir/pool.js';
import { gather, scatter } from '../../ir/vectors.js';
import { csrMap } from '../../linear/build.js';
import { boxOf } from '../../operators/internal.js';
import { compare } from '../../solver/compare.js';
import { Elimination, STRIPPED, WHOLE } from './eliminate.js';
import { rebuild, type Reduction } from './reduction.js';
import { countKept, keptIndices, keptRows, tightenedMarks, writeOffsets } from './remainder.js';
import { addRows, mergeMultipliers, restoreMultipliers, restoreValues } from './restore.js';
import { isReadable, rowsOf, sidesOf } from './table.js';

/** Undefined when nothing is found. Without `thorough` only singleton rows go, and an `earlier` one's maps may stay. */
export function reduceRows(inclusion: Inclusion, thorough: boolean, earlier?: Reduction): Reduction | undefined {
  const { n, m, primals, duals } = inclusion;
  const blocks = duals.filter((block) => block.resolvent?.bounds && isReadable(block));
  if (!blocks.length) return undefined;
  const states = pooledBytes(n + m);
  for (const { resolvent, offset, size } of primals.concat(blocks)) {
    if (!resolvent || resolvent.bounds) states.fill(WHOLE, offset, offset + size);
  }
  const found = Elimination.of(n, rowsOf(inclusion, blocks), sidesOf(inclusion), states);
  found.foldSingletons();
  if (thorough) found.simplify();
  return found.changed ? new FewerRows(inclusion, found, earlier) : undefined;
}

class FewerRows implements Reduction {
  readonly inclusion: Inclusion;
  readonly sources: Int32Array;
  /** The links of each dual block without its dropped rows, by its index. */
  private readonly links: (readonly Link[])[] = [];
  /** What each row's argument is beyond that of the row that stands for it. Left out if all are 0. */
  private offsets?: Float64Array;

  constructor(
    private readonly original: Inclusion,
    private readonly found: Elimination,
    earlier?: Reduction,
  ) {
    const { states, sides, rounds } = found;
    let same =
      earlier instanceof FewerRows && !earlier.found.rounds && compare(earlier.original, original)?.matrices === false
        ? earlier
        : undefined;
    for (let k = 0; same && k < states.length; k++) if (states[k] !== same.found.states[k]) same = undefined;
    const tightened = tightenedMarks(found);
    const sources = (this.sources = keptIndices(found));
    let count = 0;
    this.inclusion = rebuild(rounds ? { ...original, rounded: true } : original, (block) => {
      const { offset, size, constant, index } = block;
      const end = offset + size;
      const kept = sources.subarray(count, (count += countKept(found, offset, end)));
      const altered = kept.length < size || states.subarray(offset, end).includes(STRIPPED);
      if (!altered && !tightened.subarray(offset, end).includes(1)) return undefined;
      const pick = (side: Float64Array): Float64Array => gather(side, kept, pooledDoubles(kept.length));
      const resolvent = boxOf(pick(sides.lower), pick(sides.upper));
      if (block.part !== 'v') return { resolvent };
      if (constant || rounds)
        writeOffsets(found, (this.offsets ??= pooledDoubles(states.length)), offset, end, constant);
      const restrict = ({ primal, map }: Link): Link => ({
        primal,
        map: csrMap(keptRows(found, entriesOf(map), kept, offset, primal.offset), kept.length, map.cols),
      });
      const links = !altered ? block.links : same ? same.links[index] : block.links.map(restrict);
      this.links[index] = links;
      return { size: kept.length, resolvent, constant: undefined, links };
    });
  }

  enter({ point, partner }: GraphPoint): GraphPoint {
    const { found, sources, offsets } = this;
    const entered = gather(mergeMultipliers(found, point), sources);
    if (!partner) return { point: entered };
    const others = partner.map((entry, k) => entry - (offsets?.[k] ?? 0));
    addRows(found, others, point, 1);
    return { point: entered, partner: gather(others, sources) };
  }

  leave(at: Required<GraphPoint>): Required<GraphPoint> {
    const { found, sources } = this;
    const size = found.states.length;
    const both = new Float64Array(2 * size);
    const point = scatter(at.point, sources, both.subarray(0, size));
    const partner = scatter(at.partner, sources, both.subarray(size));
    restoreValues(found, point, partner, this.offsets);
    restoreMultipliers(found, partner, point);
    return { point, partner };
  }

  explain(finding: Finding): Finding {
    if (finding.point) return finding;
    const proof = scatter(finding.proof, this.sources, new Float64Array(this.found.states.length));
    restoreMultipliers(this.found, proof, proof);
    return { proof };
  }
}

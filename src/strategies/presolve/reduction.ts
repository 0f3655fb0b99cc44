/** What every step of presolve provides. */
import type { GraphPoint } from '../../engine/engine.js';
import type { Finding } from '../../engine/method.js';
import { type Block, blocksOf, type Inclusion } from '../../inclusion/inclusion.js';

/** An equivalent inclusion with the same primal coordinates, and the way between the two. No argument is changed. */
export interface Reduction {
  readonly inclusion: Inclusion;
  /** For each of its flat coordinates the one that it stands for, if some have gone. */
  readonly sources?: Int32Array;
  /** Its data were computed, so that a contradiction among them may be only the rounding of the original data. */
  readonly rounds: boolean;
  enter(at: GraphPoint): GraphPoint;
  leave(at: Required<GraphPoint>): Required<GraphPoint>;
  /** Left out where a certificate holds for both. */
  explain?(finding: Finding): Finding;
}

/** The inclusion with the fields that `change` gives for each block. A block whose size becomes 0 goes. */
export function rebuild(inclusion: Inclusion, change: (block: Block) => Partial<Block> | undefined): Inclusion {
  const primals: Block[] = [];
  const duals: Block[] = [];
  let offset = 0;
  for (const old of blocksOf(inclusion)) {
    const block = Object.assign({ ...old }, change(old));
    block.links = block.links.map(({ primal, map }) => ({ primal: primals[primal.index], map }));
    block.offset = offset;
    block.index = primals.length + duals.length;
    offset += block.size;
    if (block.size) (block.part === 'v' ? duals : primals).push(block);
  }
  return { ...inclusion, primals, duals, m: offset - inclusion.n };
}

/** The part of a flat vector that belongs to a block. */
export const partOf = (flat: Float64Array, { offset, size }: Block): Float64Array =>
  flat.subarray(offset, offset + size);

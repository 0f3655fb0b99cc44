/** The problem as the engine takes it; see assembly/problem/inclusion.ts. */
import { isKernel } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import type { Primitive } from '../ir/operator.js';

export interface Forward {
  readonly op: Primitive;
  readonly field: string;
  /** Whether the paper's iteration takes it as C, not as Q. */
  readonly cocoercive: boolean;
}

export interface Block {
  readonly size: number;
  /** Its first coordinate in a flat vector, and its place among all blocks. */
  offset: number;
  index: number;
  /** Which of the paper's points it holds, and so which step it takes. */
  readonly part: Part;
  readonly unit: Unit;
  resolvent?: Primitive;
  readonly forwards: Forward[];
  /** s for a primal block, r for a dual one. */
  constant?: Float64Array;
  /** For a dual block, its L_ki. */
  readonly links: readonly Link[];
  /** For a dual block: its rows are lowering's, not the user's. */
  readonly internal: boolean;
  /** Its residuals are tested together, with the duality gap, and not one by one. */
  averaged: boolean;
}

export interface Link {
  readonly primal: Block;
  readonly map: BoundMap;
}

export const PARTS = ['x', 'y', 'z', 'v'] as const;
export type Part = (typeof PARTS)[number];

/** A variable or a coupling of the user's: the blocks that a schedule activates together. */
export interface Unit extends Partial<Record<Part, Block>> {
  readonly name: string;
  readonly kind: 'variable' | 'coupling';
  readonly blocks: Block[];
}

export interface Inclusion {
  /** The user's variables come first, in order. */
  readonly primals: readonly Block[];
  readonly duals: readonly Block[];
  readonly n: number;
  readonly m: number;
  readonly units: readonly Unit[];
  readonly interaction?: Forward;
  /** Defined when the inclusion minimises a function: what to add to the sum of its operators' values. */
  readonly objectiveOffset?: number;
  /** Its data were computed from larger ones, so a contradiction among them may be only the rounding of those. */
  readonly rounded?: boolean;
}

export function blocksOf({ primals, duals }: Inclusion): Block[] {
  // `concat` is a call into V8's runtime, which is felt in a small solve.
  const blocks = primals.slice();
  for (const block of duals) blocks.push(block);
  return blocks;
}

/** Every forward operator with its first coordinate: those of the blocks in order, then the interaction. */
export function forwardsOf({ primals, interaction }: Inclusion): { forward: Forward; offset: number }[] {
  const all = [];
  for (const { forwards, offset } of primals) for (const forward of forwards) all.push({ forward, offset });
  if (interaction) all.push({ forward: interaction, offset: 0 });
  return all;
}

/** An affine operator whose matrix, if any, can go into a factorisation. */
export function isAbsorbable({ op: { affine } }: Forward): boolean {
  return !!affine && (!affine.matrix || !!affine.matrix.entries);
}

/** Whether an iteration calls back into a user's function. */
export function callsUser(inclusion: Inclusion): boolean {
  return (
    blocksOf(inclusion).some(
      ({ resolvent, links }) => resolvent?.external || links.some(({ map }) => hasCallback(map)),
    ) || forwardsOf(inclusion).some(({ forward }) => forward.op.external)
  );
}

function hasCallback({ args }: Pick<BoundMap, 'args'>): boolean {
  return args.some((arg) => (isKernel(arg) ? hasCallback(arg) : typeof arg === 'object' && 'call' in arg));
}

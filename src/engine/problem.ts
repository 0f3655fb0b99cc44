/** Writes the records of an inclusion (assembly/problem/inclusion.ts). */
import { BlockLayout, ForwardLayout, InclusionLayout, LinkLayout, Role, Trait } from '../../build/bindings.js';
import { type Block, blocksOf, type Forward, forwardsOf, type Inclusion } from '../inclusion/inclusion.js';
import type { KernelCall } from '../ir/kernel.js';
import type { Images } from '../ir/map.js';
import type { Primitive } from '../ir/operator.js';
import { writeMultiple } from '../ir/vectors.js';
import type { Arena } from '../wasm/arena.js';
import { footprint } from '../wasm/install.js';
import { installAffineResolvent, type Locate } from './library.js';

/** For a block that is total variation: the images that make up its variable. */
export function imagesOf({ links, constant, resolvent, size }: Block): Images | undefined {
  const images = links.length === 1 && !constant && size === 2 * links[0].map.cols && links[0].map.imageDifferences;
  const planes = resolvent?.norm?.planes;
  return images && (planes === 1 || planes === 2 * images.channels) ? images : undefined;
}

/** As assembly/methods/primal-dual/stencil.ts takes it. */
const isStencil = (block: Block): boolean => imagesOf(block)?.channels === 1;

function traits(op: Primitive | undefined, block?: Block): number {
  const bit = (trait: number, set: boolean | undefined): number => (set ? 1 << trait : 0);
  return (
    bit(Trait.Finite, op?.value === 'finite') |
    bit(Trait.Extended, op?.value === 'extended') |
    bit(Trait.Indicator, op?.value === 'indicator') |
    bit(Trait.Separable, op?.separable) |
    bit(Trait.Tied, op && op.steps !== 'each') |
    bit(Trait.Smooth, op?.forward) |
    bit(Trait.Nonlinear, op?.forward && !op.affine) |
    bit(Trait.External, op?.external) |
    bit(Trait.Averaged, block?.averaged) |
    bit(Trait.Norm, !!op?.norm) |
    bit(Trait.Stencil, block && isStencil(block))
  );
}

function kernelsOf(inclusion: Inclusion): KernelCall[] {
  const calls: KernelCall[] = forwardsOf(inclusion).map(({ forward }) => forward.op);
  for (const { resolvent, links } of blocksOf(inclusion)) {
    if (resolvent) calls.push(resolvent);
    for (const { map } of links) calls.push(map);
  }
  return calls;
}

/**
 * A cache, since planning asks several times and each answer walks every kernel. The answer depends only on the
 * inclusion, so the cache cannot change a result. Walking a few kernels is quicker than storing the answer.
 */
const footprints = new WeakMap<Inclusion, number>();
const LEAST_CACHED_KERNELS = 16;

export function problemFootprint(inclusion: Inclusion): number {
  let total = footprints.get(inclusion);
  if (total === undefined) {
    const seen = new Set<KernelCall>();
    const calls = kernelsOf(inclusion);
    total = calls.reduce((bytes, call) => bytes + footprint(call, seen), 24 * (inclusion.n + inclusion.m));
    if (calls.length >= LEAST_CACHED_KERNELS) footprints.set(inclusion, total);
  }
  return total;
}

/** Each link is listed under both of its blocks. Returns the index of every block's first. */
function linkStarts(blocks: readonly Block[]): Int32Array {
  const starts = new Int32Array(blocks.length + 1);
  for (const { index, links } of blocks) {
    starts[index + 1] += links.length;
    for (const { primal } of links) starts[primal.index + 1]++;
  }
  for (let index = 0; index < blocks.length; index++) starts[index + 1] += starts[index];
  return starts;
}

function writeBlocks(arena: Arena, blocks: readonly Block[], locate: Locate): number {
  const { core } = arena;
  const next = linkStarts(blocks);
  const links = arena.bytes(LinkLayout.bytes * next[blocks.length]);
  const records = arena.bytes(BlockLayout.bytes * blocks.length);
  const { fields } = BlockLayout;
  let firstForward = 0;
  for (const block of blocks) {
    const { index, offset, size, resolvent, forwards } = block;
    const at = records + BlockLayout.bytes * index;
    core.set(at, fields.offset, 8 * offset);
    core.set(at, fields.size, size);
    core.set(
      at,
      fields.resolvent,
      resolvent ? (resolvent.steps ? locate(resolvent) : installAffineResolvent(arena, resolvent, locate)) : 0,
    );
    core.set(at, fields.traits, traits(resolvent, block));
    core.set(at, fields.links, links + LinkLayout.bytes * next[index]);
    core.set(at, fields.linkCount, next[index + 1] - next[index]);
    core.set(at, fields.firstForward, firstForward);
    core.set(at, fields.forwardCount, forwards.length);
    core.set(at, fields.width, imagesOf(block)?.width ?? 0);
    firstForward += forwards.length;
  }
  const writeLink = (from: Block, to: Block, map: number): void => {
    const at = links + LinkLayout.bytes * next[from.index]++;
    core.set(at, LinkLayout.fields.map, map);
    core.set(at, LinkLayout.fields.offset, 8 * to.offset);
  };
  for (const dual of blocks) {
    for (const { primal, map } of dual.links) {
      const at = locate(map);
      writeLink(dual, primal, at);
      writeLink(primal, dual, at);
    }
  }
  return records;
}

export type RoleOf = (forward: Forward) => (typeof Role)[keyof typeof Role];

/** Returns the address of the inclusion's record. */
export function installProblem(arena: Arena, inclusion: Inclusion, locate: Locate, roleOf: RoleOf): number {
  const { core } = arena;
  const { n, m } = inclusion;
  const blocks = blocksOf(inclusion);
  const terms = forwardsOf(inclusion);
  const forwards = arena.bytes(ForwardLayout.bytes * terms.length);
  terms.forEach(({ forward, offset }, index) => {
    const { op } = forward;
    const matrix = op.affine?.matrix;
    core.write(forwards + ForwardLayout.bytes * index, ForwardLayout, {
      op: locate(op),
      offset: 8 * offset,
      matrix: matrix ? locate(matrix) : 0,
      role: roleOf(forward),
      traits: traits(op),
    });
  });
  const constant = arena.doubles(n + m);
  const constants = core.doubles(constant, n + m);
  for (const { constant: values, offset } of blocks)
    if (values) writeMultiple(constants, offset, offset < n ? -1 : 1, values);
  return arena.record(InclusionLayout, {
    n,
    m,
    blocks: writeBlocks(arena, blocks, locate),
    primalCount: inclusion.primals.length,
    blockCount: blocks.length,
    stencils: inclusion.duals.filter(isStencil).length,
    forwards,
    forwardCount: terms.length,
    explicitCount: terms.filter(({ forward }) => roleOf(forward) !== Role.Absorbed).length,
    minimisation: +(inclusion.objectiveOffset !== undefined),
    interaction: inclusion.interaction ? forwards + ForwardLayout.bytes * (terms.length - 1) : 0,
    constant,
    scratch: terms.length ? arena.doubles(2 * n) : 0,
  });
}

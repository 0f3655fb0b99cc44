/**
 * Two systems {x ∈ C, Lx − r ∈ D} that an inclusion with a solution must satisfy. Each is itself an inclusion, whose
 * resolvents are the projections on C and D. Nothing is known of a user's operator, so its set is the whole space.
 */
import { type Block, type Inclusion, type Link } from '../../inclusion/inclusion.js';
import { mapEach } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import { composeMaps, scalarMap, scaleMap, selectionMap, transposeMap } from '../../linear/build.js';
import { boxOf, zeroPoint } from '../../operators/internal.js';
import { kernelConjugate } from '../../operators/rules/conjugate.js';
import { transformOf } from '../../operators/rules/transform.js';

/** With a step this short, a resolvent is the projection on the closure of the domain. */
const VANISHING = 1e-45;

/** Undefined for the whole space. */
function domainOf(op: Primitive | undefined): Primitive | undefined {
  if (!op?.steps || op.external || op.forward || op.value === 'finite') return undefined;
  if (op.value === 'indicator') return op;
  // Equilibration probes separable operators with steps so long that they would undo the short one.
  return {
    ...transformOf(op, { factor: VANISHING }),
    value: 'indicator',
    separable: false,
    structure: undefined,
    derivatives: undefined,
  };
}

function rangeOf(op: Primitive | undefined): Primitive | undefined {
  if (!op?.steps || op.external) return undefined;
  if (!op.bounds) return domainOf(kernelConjugate(op));
  // The normals of a box form a box, which can be moved without rounding.
  const [lower, upper] = [op.bounds.lower, op.bounds.upper].map((each, side) =>
    mapEach(each, (bound) => (Number.isFinite(bound) ? (side ? Infinity : -Infinity) : 0)),
  );
  return boxOf(lower, upper, op.size);
}

/** A row that may take any value needs no links. */
function rowsIn(block: Block, set: Primitive | undefined): Block {
  const resolvent = set ?? boxOf(-Infinity, Infinity, block.size);
  return { ...block, part: 'v', resolvent, forwards: [], links: set ? block.links : [], internal: false };
}

function unknownIn(block: Block, resolvent: Primitive | undefined): Block {
  return { ...block, part: 'x', resolvent, forwards: [], links: [], constant: undefined };
}

/** The constraints: x ∈ dom A and Lx − r ∈ dom B, block for block. */
export function primalSystem({ primals, duals, n, m }: Inclusion): Inclusion {
  return {
    primals: primals.map((block) => unknownIn(block, domainOf(block.resolvent))),
    duals: duals.map((block) => rowsIn(block, block.resolvent ? domainOf(block.resolvent) : zeroPoint(block.size))),
    n,
    m,
    units: [],
  };
}

/**
 * The constraints of the dual problem: s − Lᵀv − Σ f ∈ ran A, for some v ∈ ran B and some f in the range of each
 * forward operator. Its rows are the inclusion's primal coordinates, in order.
 */
export function dualSystem(inclusion: Inclusion): Inclusion {
  const { primals, duals, n } = inclusion;
  const unknowns: Block[] = [];
  const links = primals.map((): Link[] => []);
  const constant = new Float64Array(n);
  let offset = 0;
  const unknown = (size: number, set?: Primitive): Block => {
    const block = { ...unknownIn(primals[0], set), size, offset, index: unknowns.length };
    offset += size;
    unknowns.push(block);
    return block;
  };
  /** Subtracts a value of `op` from the blocks that it covers. */
  const subtract = (op: Primitive, first: Block): void => {
    const { size, affine } = op;
    affine?.offset?.forEach((entry, j) => (constant[first.offset + j] += entry));
    const primal = unknown(size, affine ? undefined : rangeOf(op));
    const whole = scaleMap(-1, affine ? (affine.matrix ?? scalarMap(0, size)) : scalarMap(1, size));
    for (let index = first.index, row = 0; row < size; index++) {
      const rows = new Int32Array(primals[index].size).map(() => row++);
      links[index].push({ primal, map: rows.length < size ? composeMaps(selectionMap(rows, size), whole) : whole });
    }
  };
  for (const dual of duals) {
    const v = unknown(dual.size, rangeOf(dual.resolvent));
    for (const { primal, map } of dual.links)
      links[primal.index].push({ primal: v, map: scaleMap(-1, transposeMap(map)) });
  }
  if (inclusion.interaction) subtract(inclusion.interaction.op, primals[0]);
  const ranges = primals.map((block) => {
    const { resolvent, forwards, size } = block;
    block.constant?.forEach((entry, j) => (constant[block.offset + j] -= entry));
    for (const { op } of forwards) subtract(op, block);
    if (resolvent && (resolvent.separable || !resolvent.affine)) return rangeOf(resolvent);
    if (resolvent) subtract(resolvent, block);
    return zeroPoint(size);
  });
  // An engine needs a primal block.
  if (!offset) unknown(1);
  const rows = primals.map((block, index) => ({
    ...rowsIn({ ...block, links: links[index] }, ranges[index]),
    offset: offset + block.offset,
    index: unknowns.length + index,
    constant: constant.subarray(block.offset, block.offset + block.size),
  }));
  return { primals: unknowns, duals: rows, n: offset, m: n, units: [] };
}

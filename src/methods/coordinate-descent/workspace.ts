/** Writes the record of assembly/methods/coordinate-descent/record.ts. */
import { CoordinateDescentLayout, KernelLayout, LineLayout, Role } from '../../../build/bindings.js';
import { FREE, lengthOf, strideOf, writeGraphs } from '../../engine/graphs.js';
import type { Locate } from '../../engine/library.js';
import type { Workspace } from '../../engine/method.js';
import { installProblem } from '../../engine/problem.js';
import { blocksOf, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { transposeCsr } from '../../ir/csr.js';
import { entryOf } from '../../ir/each.js';
import type { KernelCall } from '../../ir/kernel.js';
import { entriesOf } from '../../ir/pieces.js';
import type { Piecewise } from '../../ir/structure.js';
import type { Piece } from '../../ir/system.js';
import type { Arena } from '../../wasm/arena.js';
import { costsOf, entriesIn, type Form, formOf } from './form.js';
import { FREE_PER_ROOT_ENTRY, LEAST_FREE, LEAST_PASSES, MOST_FREE, MOST_PASSES } from './tuning.js';

const DESCENT = CoordinateDescentLayout.fields;
const FLAT_VECTORS = 18;

const capacityOf = ({ inclusion: { n }, pieces }: Form): number =>
  Math.min(n, MOST_FREE, Math.max(LEAST_FREE, Math.ceil(FREE_PER_ROOT_ENTRY * Math.sqrt(entriesIn(pieces)))));

/** About what splitting would take with a dense factor, or with none where that is out of reach. */
function patienceOf(form: Form): number {
  const { pass, factor } = costsOf(form);
  return LEAST_PASSES * pass + Math.min(factor, MOST_PASSES * pass);
}

/** At most: a matrix that is stored by columns already is not copied. */
export function descentBytes(form: Form): number {
  const { inclusion, pieces } = form;
  const columns = pieces.reduce((sum, { map }) => sum + (map.writeDense ? 8 : 12) * map.cost + 32 * map.cols, 0);
  return columns + 4 * capacityOf(form) ** 2 + 8 * FLAT_VECTORS * (inclusion.n + inclusion.m);
}

/** Adds the columns of a piece to the variables' lists. A dense matrix is read where the engine has it, if it can be. */
function attach(arena: Arena, heads: number, { row, col, map }: Piece, symmetric: boolean, locate: Locate): void {
  const { core } = arena;
  const { size, cols } = map;
  const lines = (values: number, starts = 0, indices = 0): void =>
    core.exports.attachLines(
      heads + 8 * col,
      8,
      arena.bytes(cols * LineLayout.bytes),
      8 * row,
      cols,
      size,
      values,
      starts,
      indices,
    );
  let [call, at, byColumns] = [map as KernelCall, locate(map), false];
  for (; call.kernel === 'transposedMap'; byColumns = !byColumns)
    [call, at] = [call.args[0] as KernelCall, core.get(at, KernelLayout.bytes)];
  const slot = (k: number): number => core.get(at, KernelLayout.bytes + 8 * k);
  if (call.kernel === 'sparseMap' && (byColumns || symmetric)) return lines(slot(2), slot(0), slot(1));
  if (call.kernel !== 'denseMap') {
    const { values, starts, indices } = map.columns?.() ?? transposeCsr(entriesOf(map), cols);
    return lines(arena.doubles(values), arena.ints(starts), arena.ints(indices));
  }
  if (byColumns || symmetric) return lines(slot(0));
  const transposed = arena.doubles(size * cols);
  core.exports.transposeDense(transposed, slot(0), size, cols);
  lines(transposed);
}

/** Writes what an update may change: the graphs of the g, and the constants. */
function installData(arena: Arena, at: number, { inclusion, dual }: Form, locate: Locate): void {
  const { core } = arena;
  const { n, m, primals, duals } = inclusion;
  const variables = core.get(at, DESCENT.variables);
  for (const { resolvent, offset, size } of primals) {
    const g = (resolvent?.structure?.() ?? FREE) as Piecewise;
    const stride = strideOf(g);
    const graphs = arena.doubles(size * stride || lengthOf(g));
    writeGraphs(core.doubles(graphs, size * stride || lengthOf(g)), g, stride, false);
    for (let j = 0; j < size; j++) core.set(variables + 8 * (offset + j), 4, graphs + 8 * j * stride);
  }
  const constants = core.doubles(core.get(at, DESCENT.constant), n + m).fill(0);
  for (const { constant, resolvent, offset, size } of blocksOf(inclusion)) {
    const level = offset < n ? undefined : resolvent?.bounds?.lower;
    for (let j = 0; j < size && (constant || level); j++)
      constants[offset + j] = -(constant?.[j] ?? 0) - entryOf(level ?? 0, j);
  }
  for (const { forward, offset } of forwardsOf(inclusion))
    forward.op.affine?.offset?.forEach((entry, j) => (constants[offset + j] += entry));
  core.set(at, DESCENT.quadratic, +duals.every(({ resolvent }) => resolvent?.affine || resolvent?.bounds));
  if (!dual) return;
  // The maps are in the lines already.
  const blocks = { ...inclusion, duals: duals.map((block) => ({ ...block, links: [] })) };
  core.set(
    at,
    DESCENT.dual,
    installProblem(arena, blocks, locate, () => Role.Lipschitz),
  );
}

export function allocateDescent(arena: Arena, planned: Inclusion, form: Form): Workspace {
  const { core } = arena;
  const {
    inclusion: { n, m },
    pieces,
    equations,
  } = form;
  const capacity = capacityOf(form);
  const filled = (count: number, value: number, end = count): number => {
    const vector = arena.doubles(count);
    core.doubles(vector, end).fill(value);
    return vector;
  };
  // Scratch must hold a batch's four entries, however small the problem.
  const flat = (): number => arena.doubles(n + m + 4);
  const penalties = equations.length && flat();
  for (const row of equations) core.setDoubles(penalties + 8 * row, [1]);
  const at = arena.record(CoordinateDescentLayout, {
    split: 8 * n,
    end: 8 * (n + m),
    patience: patienceOf(form),
    variables: arena.doubles(n),
    constant: flat(),
    point: flat(),
    slopes: flat(),
    balances: arena.doubles(n),
    weights: filled(n + m, 1, n),
    trial: arena.doubles(n),
    model: flat(),
    diagonal: filled(n, -1),
    first: flat(),
    second: flat(),
    third: flat(),
    batch: arena.doubles(4 * (n + m)),
    working: arena.ints(n),
    triangle: arena.doubles((capacity * (capacity + 1)) / 2),
    order: arena.ints(capacity),
    capacity,
    held: filled(n, -1),
    factorWeights: flat(),
    reduced: arena.doubles(capacity),
    direction: arena.doubles(capacity),
    multipliers: penalties && flat(),
    penalties,
  });
  let attached = false;
  let fits = true;
  return {
    at,
    factorisations: () => core.get(at, DESCENT.factorisations),
    install(space, inclusion, locate) {
      const heads = core.get(at, DESCENT.variables);
      if (!attached) for (const piece of pieces) attach(arena, heads, piece, piece.row < n, locate);
      attached = true;
      const next = inclusion === planned ? form : formOf(inclusion);
      fits = next?.dual === form.dual && next.equations.join() === equations.join();
      if (next && fits) installData(space, at, next, locate);
    },
    revise: (_, { matrices }) => fits && !matrices,
  };
}

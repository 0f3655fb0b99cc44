/** Writes the method's record (assembly/methods/interior-point/record.ts), and reads certificates from it. */
import { BarrierLayout, ConeLayout, InteriorLayout, type KernelName, Suspicion } from '../../../build/bindings.js';
import type { Finding, Sizes, Workspace } from '../../engine/method.js';
import type { Expansion } from '../../inclusion/expand.js';
import { decompositionSize } from '../../ir/costs.js';
import type { Csr } from '../../ir/map.js';
import type { Factor } from '../../ir/system.js';
import { SLICE_NANOSECONDS } from '../../ir/tuning.js';
import type { Arena } from '../../wasm/arena.js';
import { install } from '../../wasm/install.js';
import type { Cone } from './constraints.js';
import { isSparseCone, type Program } from './program.js';
import type { Reduced } from './system.js';
import {
  COST_PER_ENTRY,
  LEAST_REFINEMENT_MEMORY,
  MOST_CORRECTORS,
  MOST_REFINEMENT_MEMORY,
  REFINEMENT_DOUBLES,
  SOLVES_PER_CORRECTOR,
} from './tuning.js';

const FIELDS = InteriorLayout.fields;

/** The point of the exponential cone at which s = −F′(s). */
const EXPONENTIAL_CENTRE = [0.805102001584795, 1.290927709856958, -0.827838399065679];

/** A cone's kernel, and the doubles of its scaling and of its scratch space. */
function needsOf({ kind, rows: { length }, parameter }: Cone): [KernelName, number, number] {
  if (kind === 'orthant') return ['orthantScaling', length, 0];
  if (kind === 'psd')
    return ['semidefiniteScaling', 3 * length + parameter, 3 * length + decompositionSize(parameter, parameter)];
  if (kind === 'exponential' || kind === 'power') return ['nonsymmetricScaling', 18 + BarrierLayout.bytes / 8, 9];
  return ['secondOrderScaling', length + 1, 4 * length];
}

/** Writes the cone's central ray to `unit`, from `first` on. */
function writeUnit({ kind, rows: { length }, parameter }: Cone, unit: Float64Array, first: number): void {
  if (kind === 'orthant') unit.fill(1, first, first + length);
  else if (kind === 'psd') for (let k = 0; k < length; k += parameter + 1) unit[first + k] = 1;
  else if (kind === 'exponential') unit.set(EXPONENTIAL_CENTRE, first);
  else if (kind === 'power') unit.set([Math.sqrt(1 + parameter), Math.sqrt(2 - parameter)], first);
  else unit[first] = unit[first + parameter] = parameter ? Math.SQRT1_2 : 1;
}

function installRows(arena: Arena, { starts, indices, values }: Csr, cols: number): number {
  return install(arena, { kernel: 'sparseMap', size: starts.length - 1, cols, args: [starts, indices, values] });
}

/** The cones' records, which end with the orthant of τ and κ. */
function writeCones(arena: Arena, program: Program, reduced: Reduced, factor: Factor): Partial<typeof FIELDS> {
  const { core } = arena;
  const { n, kept, eliminated } = program;
  const unit = new Float64Array(reduced.gains.length);
  const all = program.cones.concat({ kind: 'orthant', rows: new Array(1), parameter: 0 });
  const cones = arena.bytes(ConeLayout.bytes * all.length);
  const { fields } = ConeLayout;
  let row = program.equations;
  let work = 0;
  all.forEach((cone, index) => {
    const at = cones + ConeLayout.bytes * index;
    const [kernel, data, scratch] = needsOf(cone);
    const swapped = row >= kept && row < eliminated;
    const matrices = reduced.matrices[index];
    core.set(at, fields.code, core.code(kernel));
    core.set(at, fields.size, cone.rows.length);
    core.set(at, fields.row, row);
    core.set(at, swapped ? fields.inner : fields.outer, 8 * (n + row));
    core.set(at, swapped ? fields.outer : fields.inner, 8 * (n + row + unit.length));
    core.set(at, fields.data, arena.doubles(data));
    core.set(at, fields.entries, (factor.varying ?? 0) + 8 * (reduced.firstEntries[index] ?? 0));
    core.set(at, fields.sign, swapped ? 1 : -1);
    core.set(at, fields.parameter, cone.parameter);
    core.set(at, fields.pattern, matrices ? installRows(arena, matrices, 0) : +isSparseCone(cone));
    writeUnit(cone, unit, row);
    row += cone.rows.length;
    work = Math.max(work, scratch);
  });
  return {
    cones,
    conesEnd: cones + ConeLayout.bytes * all.length,
    unit: arena.doubles(unit),
    work: arena.doubles(work),
  };
}

/** What the run of the record at `at` takes for a certificate. */
function suspicionOf(arena: Arena, at: number, { n, m }: Sizes): Finding | undefined {
  const { core } = arena;
  const suspicion = core.get(at, FIELDS.suspicion);
  if (suspicion === Suspicion.None) return undefined;
  // The engine's own vectors are idle under this method.
  const [x, duals] = [core.get(at, FIELDS.output), core.get(at, FIELDS.cross)];
  core.exports.readInterior(at, x, duals, core.get(at, FIELDS.ray), 0);
  if (suspicion === Suspicion.Infeasible) return { proof: core.doubles(duals, n + m).slice() };
  const proof = core.doubles(x, n).slice();
  core.exports.readInterior(at, x, duals, core.get(at, FIELDS.incumbent), 1);
  return { proof, point: core.doubles(x, n + m).slice() };
}

/** `cost` is that of an iteration. */
export function allocateInterior(
  arena: Arena,
  sizes: Sizes,
  { duals }: Expansion,
  program: Program,
  reduced: Reduced,
  factor: Factor,
  cost: number,
): Workspace {
  const { n, kept, eliminated, padding, hessian, data, levels } = program;
  const rows = data.length - n;
  const length = n + 2 * rows + 2;
  const vector = (): number => arena.doubles(length);
  const { factorise, solve } = factor.costs;
  const fitting = reduced.matrices.length ? Math.floor(REFINEMENT_DOUBLES / length) : 0;
  const memory = Math.min(Math.max(fitting, LEAST_REFINEMENT_MEMORY), MOST_REFINEMENT_MEMORY);
  const correctors = 1 + Math.floor(factorise / (SOLVES_PER_CORRECTOR * (solve + COST_PER_ENTRY * length)));
  const at = arena.record(InteriorLayout, {
    ...writeCones(arena, program, reduced, factor),
    matrix: installRows(arena, program.matrix, n),
    hessian: hessian.values.length && installRows(arena, hessian, n),
    data: arena.doubles(data),
    n,
    kept,
    eliminated,
    rows,
    padding,
    places: arena.ints(reduced.places),
    gains: arena.doubles(reduced.gains),
    factor: factor.at,
    diagonal: arena.doubles(n + kept),
    regularisation: arena.doubles(reduced.regularisation),
    correctors: program.cones.every(({ kind }) => kind === 'orthant') ? Math.min(correctors, MOST_CORRECTORS) : 0,
    sliced: +(cost > SLICE_NANOSECONDS),
    scales: arena.doubles(program.scales),
    slots: arena.ints(program.slots),
    factors: arena.doubles(program.factors),
    levels: arena.doubles(levels),
    sums: arena.doubles(levels.length + 1),
    sumCount: levels.length,
    duals: duals ? install(arena, duals.map) : 0,
    shift: duals ? arena.doubles(duals.shift ?? sizes.n + sizes.m) : 0,
    point: vector(),
    incumbent: vector(),
    direction: vector(),
    feasible: vector(),
    radial: vector(),
    trial: vector(),
    ray: vector(),
    residuals: arena.doubles(n + rows),
    defect: arena.doubles(n + kept + 1),
    columns: arena.doubles(n),
    memory,
    history: arena.doubles(memory * (length + n + kept + 1)),
  });
  return {
    at,
    factorisations: () => arena.core.get(at, FIELDS.factorisations),
    suspicion: () => suspicionOf(arena, at, sizes),
  };
}

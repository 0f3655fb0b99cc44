/** A small dense program in Wasm memory, in the form of assembly/small/record.ts. */
import { SmallLayout, TerminationLayout, Verdict } from '../../../build/bindings.js';
import { type GraphPoint, type Measures, measuresAt } from '../../engine/engine.js';
import type { Block, Inclusion } from '../../inclusion/inclusion.js';
import type { Each } from '../../ir/each.js';
import type { BoundMap } from '../../ir/map.js';
import { pooledDoubles } from '../../ir/pool.js';
import type { Arena } from '../../wasm/arena.js';
import { writeMatrix } from '../../wasm/definite.js';
import { MOST_SMALL_WORK, SMALL_PATIENCE } from './tuning.js';

const SMALL = SmallLayout.fields;
const VECTORS = (SMALL.partner - SMALL.constant) / 4 + 1;
const RECORD_BYTES = 1024;

const hessianOf = ({ primals }: Inclusion): BoundMap | undefined => primals[0].forwards[0]?.op.affine?.matrix;
const matrixOf = ({ duals }: Inclusion): BoundMap | undefined => duals[0]?.links[0].map;

/** Whether it is a linear or quadratic program with constraints, as `solveQP` states one, and quick to pivot on. */
export function isSmallProgram(inclusion: Inclusion): boolean {
  const { n, m, primals, duals, interaction, objectiveOffset } = inclusion;
  if (primals.length > 1 || duals.length > 1 || interaction || objectiveOffset === undefined) return false;
  const { resolvent, forwards } = primals[0];
  const rows = duals[0] as Block | undefined;
  if (resolvent ? !resolvent.bounds : !rows) return false;
  if (rows && !(rows.resolvent?.bounds && !rows.constant && rows.links.length === 1 && rows.links[0].map.entries))
    return false;
  if (forwards.length > (hessianOf(inclusion)?.entries ? 1 : 0)) return false;
  // About n/2 constraints become active, or as many leave as there are rows or columns.
  const work = forwards.length ? (n / 2) * n * (0.25 * m + n) : Math.min(n, m + 1) * n * (0.5 * m + 10);
  return work + 10 * n * m <= MOST_SMALL_WORK;
}

/** Whether one program can take the place of another, whose matrices it shares. */
export const sharesMatrices = (a: Inclusion, b: Inclusion): boolean =>
  a.n === b.n && matrixOf(a) === matrixOf(b) && hessianOf(a) === hessianOf(b);

/** An answer, which is exact if it has `measures`. It is `unique` if no other is as good. */
export interface Pivoted {
  readonly answer: Required<GraphPoint>;
  readonly measures?: Measures;
  readonly unique: boolean;
}

export class SmallProgram {
  private readonly at: number;

  /** Takes the matrices of the inclusion. */
  constructor(
    readonly arena: Arena,
    inclusion: Inclusion,
  ) {
    const { core } = arena;
    const { n, m } = inclusion;
    const hessian = hessianOf(inclusion);
    const matrix = matrixOf(inclusion);
    // The test's scratch vector has one more entry, and each factor one more line for a constraint on its way in.
    const stride = 8 * (n + m + 1);
    const square = hessian ? 8 * n * (n + 1) : 0;
    const lines = 8 * n * (m + 1);
    const at = (this.at = arena.bytes(RECORD_BYTES + VECTORS * stride + lines + (4 * square || lines)));
    core.set(at, SMALL.n, n);
    core.set(at, SMALL.m, m);
    core.set(at, SMALL.records, at + 8 * Math.ceil(SmallLayout.bytes / 8));
    let next = at + RECORD_BYTES;
    for (let k = 0; k < VECTORS; k++, next += stride) core.set(at, SMALL.constant + 4 * k, next);
    core.set(at, SMALL.matrix, next);
    if (matrix) writeMatrix(core, next, matrix);
    next += lines;
    if (!hessian) core.set(at, SMALL.tableau, next);
    else {
      for (let k = 1; k < 4; k++) core.set(at, SMALL.cholesky + 4 * (k - 1), next + k * square);
      core.set(at, SMALL.hessian, next);
      writeMatrix(core, next, hessian);
    }
  }

  /** Solves an inclusion with those matrices. Undefined if pivoting finds no optimum. */
  solve({ n, m, primals, duals, objectiveOffset = 0 }: Inclusion, tolerance: number): Pivoted | undefined {
    const { core } = this.arena;
    const { at } = this;
    const size = n + m;
    const data = core.doubles(core.get(at, SMALL.constant), 3 * (size + 1));
    const { constant, resolvent, forwards } = primals[0];
    const offset = forwards[0]?.op.affine?.offset;
    for (let j = 0; j < n; j++) data[j] = (offset ? offset[j] : 0) - (constant ? constant[j] : 0);
    write(data, size + 1, n, resolvent?.bounds?.lower ?? -Infinity);
    write(data, 2 * size + 2, n, resolvent?.bounds?.upper ?? Infinity);
    const sides = duals[0]?.resolvent?.bounds;
    write(data, size + 1 + n, m, sides?.lower ?? 0);
    write(data, 2 * size + 2 + n, m, sides?.upper ?? 0);
    const verdict = core.exports.solveSmall(at, SMALL_PATIENCE * MOST_SMALL_WORK);
    if (verdict === Verdict.Declined) return undefined;
    const answer = { point: pooledDoubles(size), partner: pooledDoubles(size) };
    core.getDoubles(core.get(at, SMALL.point), answer.point);
    core.getDoubles(core.get(at, SMALL.partner), answer.partner);
    const test = verdict !== Verdict.Doubtful && core.exports.testSmall(at, tolerance);
    const passed = test && core.get(test, TerminationLayout.fields.error) <= tolerance;
    const measures = passed ? measuresAt(core, test, objectiveOffset, true) : undefined;
    return { answer, measures, unique: verdict === Verdict.Unique };
  }
}

function write(target: Float64Array, from: number, count: number, values: Each): void {
  if (typeof values === 'number') for (let j = 0; j < count; j++) target[from + j] = values;
  else for (let j = 0; j < count; j++) target[from + j] = values[j];
}

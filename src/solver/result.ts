/** What a solve returns. */
import type { GraphPoint, Measures, SavedMetric } from '../engine/engine.js';
import type { Finding, MethodName } from '../engine/method.js';
import type { Block, Inclusion } from '../inclusion/inclusion.js';

/** How a solve ended. Only `'solved'` promises that the optimality conditions hold. */
export type Status =
  'solved' | 'infeasible' | 'unbounded' | 'iteration-limit' | 'time-limit' | 'aborted' | 'stalled' | 'diverged';

/** The worst relative error in each optimality condition. `'solved'` means that all are within the tolerance. */
export interface Residuals {
  /** Over the rows of the couplings: constraints and terms. */
  readonly primal: number;
  /** Over the coordinates of the variables. */
  readonly dual: number;
  /** The duality gap, where the problem is a minimisation. */
  readonly gap?: number;
}

/** What `onProgress` is told. */
export interface Progress {
  readonly iteration: number;
  readonly residuals: Residuals;
  readonly objective?: number;
}

export type Writable<T> = { -readonly [Field in keyof T]: T[Field] };

/** A vector for each block, by name. */
export type Blocks<Name extends string = string> = Record<Name, Float64Array>;

/**
 * Why there is no solution. An infeasible problem has `v` and `normal`, an unbounded one `x` and `point`.
 *
 * @example
 * ```ts
 * const { status, certificate } = minimize(problem);
 * if (status === 'unbounded') console.log('the objective falls for ever along', certificate?.x);
 * ```
 */
export interface Certificate<Variable extends string = string, Coupling extends string = string> {
  /** Weights under which the couplings' constraints add up to a contradiction. */
  readonly v?: Blocks<Coupling>;
  /** −Σ Lᵀv: the weights on each variable's own constraint. */
  readonly normal?: Blocks<Variable>;
  /** A direction that stays feasible, and along which the objective falls for ever. */
  readonly x?: Blocks<Variable>;
  /** A feasible point. */
  readonly point?: Blocks<Variable>;
}

/** The solver's own view of where it stopped, which lets `start` take up from there. Its contents are opaque. */
export interface Resume extends Required<GraphPoint>, Partial<SavedMetric> {}

/**
 * The answer, in arrays that the caller owns.
 *
 * @example
 * ```ts
 * const { status, x } = solve(problem);
 * if (status === 'solved') console.log(x.price);
 * ```
 */
export interface Result<Variable extends string = string, Coupling extends string = string> {
  readonly status: Status;
  /** With `'solved'`: true if the answer is right to rounding, and false if it is only within the tolerance. */
  readonly exact: boolean;
  readonly x: Blocks<Variable>;
  /** The multiplier of each coupling. */
  readonly v: Blocks<Coupling>;
  /** The state after the last iteration. */
  readonly state: { x: Blocks<Variable>; y: Blocks<Coupling>; z: Blocks<Coupling>; v: Blocks<Coupling> };
  readonly iterations: number;
  readonly residuals: Residuals;
  /** Where the problem is a minimisation: `Infinity` if it is infeasible, `-Infinity` if it is unbounded. */
  readonly objective?: number;
  /** The checked evidence for `'infeasible'` or `'unbounded'`. */
  readonly certificate?: Certificate<Variable, Coupling>;
  /** What the planner chose. */
  readonly plan: {
    /** The method that gave the answer. */
    readonly method: MethodName;
    readonly coupling: 'factorized' | 'products';
    readonly factorizations: number;
    /** For each option that could not be followed to the letter, what was done instead. Absent if there is none. */
    readonly notes?: Readonly<Record<string, string>>;
  };
  readonly resume: Resume;
}

/** The end of a run, over the flat blocks of its inclusion. */
export interface Ending {
  readonly status: Status;
  readonly iterations: number;
  readonly measures: Measures;
  readonly plan: Result['plan'];
  readonly resume: Resume;
  /** Set when `resume` is a point alone, in arrays that a user must not be given. */
  readonly pooled?: boolean;
  /** The point to report, which `measures` describe. It is that of `resume`, unless an earlier one was better. */
  readonly answer: Required<GraphPoint>;
  /** U, where it differs from the answer. */
  readonly state?: Float64Array;
  readonly finding?: Finding;
}

export function progressOf({ objectiveOffset }: Inclusion, iteration: number, measures: Measures): Progress {
  const { primal, dual, gap, objective } = measures;
  if (objectiveOffset === undefined) return { iteration, residuals: { primal, dual } };
  return { iteration, residuals: { primal, dual, gap }, objective };
}

/** Sets a member whose name the user chose, even `__proto__`. */
export function put<T>(record: Record<string, T>, name: string, value: T): void {
  if (name === '__proto__')
    Object.defineProperty(record, name, { value, enumerable: true, writable: true, configurable: true });
  else record[name] = value;
}

type Cut = (source: Float64Array | undefined, block: Pick<Block, 'offset' | 'size'>) => Float64Array;

const copyOut: Cut = (source, { offset, size }) => source?.slice(offset, offset + size) ?? new Float64Array(size);
const viewOf: Cut = (source, { offset, size }) => source?.subarray(offset, offset + size) ?? new Float64Array(size);

/** Cuts arrays out of one buffer of `length` doubles, which is far quicker than a buffer for each. */
function cutter(length: number): Cut {
  const buffer = new ArrayBuffer(8 * length);
  let used = 0;
  return (source, { offset, size }) => {
    const piece = new Float64Array(buffer, 8 * used, size);
    used += size;
    if (source) for (let k = 0; k < size; k++) piece[k] = source[offset + k];
    return piece;
  };
}

/** The variables of a flat point, by name. */
function variablesOf({ units }: Inclusion, flat: Float64Array, cut = copyOut): Blocks {
  const blocks: Blocks = {};
  for (const { name, x } of units) if (x) put(blocks, name, cut(flat, x));
  return blocks;
}

function multipliersOf({ units }: Inclusion, flat: Float64Array, cut: Cut): Blocks {
  const blocks: Blocks = {};
  for (const { name, v } of units) if (v) put(blocks, name, cut(flat, v));
  return blocks;
}

/** The paper's state. Where lowering dropped a y it is b, in `partner`; a dropped z is 0. */
function stateOf(inclusion: Inclusion, flat: Float64Array, partner: Float64Array, cut: Cut): Result['state'] {
  const state = { x: variablesOf(inclusion, flat, cut), y: {}, z: {}, v: multipliersOf(inclusion, flat, cut) };
  for (const { name, y, z, v } of inclusion.units) {
    if (!v) continue;
    put(state.y, name, y ? cut(flat, y) : cut(partner, v));
    put(state.z, name, z ? cut(flat, z) : cut(undefined, v));
  }
  return state;
}

function certificateOf(inclusion: Inclusion, { proof, point }: Finding): Certificate {
  const x = variablesOf(inclusion, proof);
  if (point) return { x, point: variablesOf(inclusion, point) };
  const v: Blocks = {};
  for (const block of inclusion.duals) {
    const { unit, offset, size } = block;
    // Lowering makes couplings of its own, for a variable's second constraint and for the parts of a compound.
    const name = block === unit.v ? unit.name : `${unit.name}#${unit.blocks.indexOf(block)}`;
    put<Float64Array>(v, name, proof.slice(offset, offset + size));
  }
  return { v, normal: x };
}

/** With `views`, `x` and `v` are views of the answer, for a front end that does not hand them on. */
export function resultOf(inclusion: Inclusion, ending: Ending, views = false): Result {
  const { status, iterations, plan, finding, answer, pooled } = ending;
  const { point, partner } = ending.resume;
  const { residuals, objective } = progressOf(inclusion, iterations, ending.measures);
  let length = pooled ? 2 * point.length : 0;
  for (const { x, v } of inclusion.units) length += (x?.size ?? 0) + 3 * (v?.size ?? 0);
  const cut = cutter(length);
  const whole = { offset: 0, size: point.length };
  const resume = pooled ? { point: cut(point, whole), partner: cut(partner, whole) } : ending.resume;
  const result: Writable<Result> = {
    status,
    exact: status === 'solved' && ending.measures.exact,
    x: variablesOf(inclusion, answer.point, views ? viewOf : copyOut),
    v: multipliersOf(inclusion, answer.point, views ? viewOf : copyOut),
    state: stateOf(inclusion, ending.state ?? point, partner, cut),
    iterations,
    residuals,
    plan,
    resume,
  };
  if (objective !== undefined) result.objective = finding ? (finding.point ? -Infinity : Infinity) : objective;
  if (finding) result.certificate = certificateOf(inclusion, finding);
  return result;
}

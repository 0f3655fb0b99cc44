/** The system that the method factorises: the kept rows of a program, and the entries that its cones fill in. */
import { sparseCosts } from '../../ir/costs.js';
import { collectCsr, transposeCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import type { System } from '../../ir/system.js';
import { csrMap } from '../../linear/build.js';
import { isSparseCone, type Program } from './program.js';
import { EARLY_DEGREE, EQUATION_REGULARISATION, FREE_REGULARISATION, LEAST_REGULARISATION } from './tuning.js';

export interface Reduced {
  readonly system: System;
  /** What the fields of the same names in the record hold. */
  readonly places: Int32Array;
  readonly gains: Float64Array;
  readonly regularisation: Float64Array;
  /** For each cone, the number of its first entry; and if it is semidefinite, its constraint matrices. */
  readonly firstEntries: readonly number[];
  readonly matrices: readonly (Csr | undefined)[];
}

/**
 * The constraint matrices of a semidefinite cone, as schur.ts takes them, and the unknown that each belongs to.
 * `entry` lists the unknowns at one place of the matrix.
 */
function constraintMatrices(
  side: number,
  entry: (k: number, put: (unknown: number, value: number) => void) => void,
): [Csr, number[]] {
  const lists = new Map<number, number[]>();
  for (let a = 0; a < side; a++) {
    for (let b = 0; b <= a; b++) {
      const column = (a << 16) | b;
      const put = (unknown: number, value: number): void => {
        const list = lists.get(unknown);
        if (!list) lists.set(unknown, [column, value]);
        else if (list[list.length - 2] === column) list[list.length - 1] += value;
        else list.push(column, value);
      };
      entry(a * side + b, put);
      if (b < a) entry(b * side + a, put);
    }
  }
  const sorted = [...lists].sort((first, second) => second[1].length - first[1].length);
  const csr = collectCsr(sorted.length, 0, (i, put) => {
    const [, list] = sorted[i];
    for (let k = 0; k < list.length; k += 2) put(list[k], list[k + 1]);
  });
  return [csr, sorted.map(([unknown]) => unknown)];
}

/** Undefined if the cones' blocks alone would cost more than `allowed` to factorise, or take more than `room` bytes. */
export function reduce(program: Program, allowed: number, room: number): Reduced | undefined {
  const { n, kept, eliminated, equations, cones, matrix, hessian, data } = program;
  const { starts, indices, values } = matrix;
  const count = data.length - n;
  const places = new Int32Array(count + 1);
  const gains = new Float64Array(count + 1);
  const squares = new Float64Array(n);
  for (let k = starts[eliminated]; k < starts[count]; k++) squares[indices[k]] += values[k] ** 2;
  // Only a free variable or an equation has no pivot of its own. An absorbed variable's is so large that it stays 0.
  const regularisation = new Float64Array(n + kept).fill(FREE_REGULARISATION);
  regularisation.fill(EQUATION_REGULARISATION, n).fill(LEAST_REGULARISATION, n + equations);
  const polyhedral = cones.every(({ kind }) => kind === 'orthant');
  const early = new Int32Array(n + kept);
  for (let k = starts[kept]; k < starts[count]; k++) {
    const j = indices[k];
    regularisation[j] = squares[j] ? 1e100 : LEAST_REGULARISATION;
    // Only a pivot that is tied to no other variable is sure to be sound.
    if (polyhedral && hessian.starts[j + 1] - hessian.starts[j] < 2) early[j] = EARLY_DEGREE;
  }
  for (let i = 0; i < count; i++) {
    const k = starts[i];
    const empty = k === starts[i + 1];
    places[i] = i < kept ? n + i : empty ? 0 : indices[k];
    gains[i] = i < kept ? 1 : empty ? 0 : values[k] / (squares[indices[k]] || 1);
  }
  const end = starts[kept];
  const top = {
    starts: starts.subarray(0, kept + 1),
    indices: indices.subarray(0, end),
    values: values.subarray(0, end),
  };
  const columns = eliminated < count ? transposeCsr(top, n) : top;

  const firstEntries: number[] = [];
  const matrices: (Csr | undefined)[] = [];
  /** For each cone: the unknowns of its dense block; or those of its diagonal, and the two of its further rows. */
  const blocks: [ArrayLike<number>, number?, number?][] = [];
  let total = 0;
  let widest = 0;
  let row = equations;
  let sparse = 0;
  cones.forEach((cone, index) => {
    const first = row;
    row += cone.rows.length;
    firstEntries.push(total);
    if (cone.kind === 'orthant') return;
    let unknowns: number[] = [];
    if (cone.kind === 'psd') {
      const absorbed = first >= eliminated;
      const from = absorbed ? columns : matrix;
      [matrices[index], unknowns] = constraintMatrices(cone.parameter, (at, put) => {
        const i = absorbed ? places[first + at] : first + at;
        for (let k = from.starts[i]; k < from.starts[i + 1]; k++)
          put(from.indices[k] + (absorbed ? n : 0), from.values[k] * (absorbed ? gains[first + at] : 1));
      });
    } else {
      // A constant row adds zeros, which go where the cone has entries anyway.
      let filler = 0;
      for (let i = first; i < row; i++) filler = Math.max(filler, places[i]);
      for (let i = first; i < row; i++) unknowns.push(gains[i] ? places[i] : filler);
    }
    const { length } = unknowns;
    if (!isSparseCone(cone)) {
      blocks.push([unknowns]);
      widest = Math.max(widest, length);
      total += (length * (length + 1)) / 2;
      return;
    }
    const [positive, negative] = [n - 1 - sparse, n + sparse++];
    blocks.push(first < kept ? [unknowns, positive, negative] : [unknowns, negative, positive]);
    total += 3 * length;
  });
  const { factorise, bytes } = sparseCosts(n + kept, total, 0, widest ** 3 / 6);
  if (factorise > allowed || bytes > room) return undefined;

  const rows = new Int32Array(total);
  const cols = new Int32Array(total);
  let next = 0;
  for (const [unknowns, u, v = 0] of blocks) {
    for (let j = 0; j < unknowns.length; j++) {
      for (let i = j; i < (u === undefined ? unknowns.length : j + 3); i++) {
        cols[next] = unknowns[j];
        rows[next++] = u === undefined || i === j ? unknowns[i] : i === j + 1 ? u : v;
      }
    }
  }
  const coupling =
    columns === top
      ? top
      : collectCsr(kept, end, (i, put) => {
          for (let k = starts[i]; k < starts[i + 1]; k++) if (!squares[indices[k]]) put(indices[k], values[k]);
        });
  const system = {
    n,
    m: kept,
    hessian: hessian.values.length ? [{ row: 0, col: 0, map: csrMap(hessian, n, n) }] : [],
    symmetric: true,
    early,
    coupling: kept ? [{ row: 0, col: 0, map: csrMap(coupling, kept, n) }] : [],
    varying: total ? { rows, cols } : undefined,
  };
  return { system, places, gains, regularisation, firstEntries, matrices };
}

/** Named linear programs, as the QPs that they are. */
import { checkNumber, checkObject } from '../../input/check.js';
import type { Fields } from '../../input/data.js';
import { refuse } from '../../input/error.js';
import { pooledDoubles } from '../../ir/pool.js';
import { boxOf } from '../../operators/internal.js';
import { put, type Writable } from '../../solver/result.js';
import { RUN_OFF } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Frontend, Solve } from '../frontend.js';
import { type QPResult, qpStatement } from '../qp.js';
import { requireRoom } from '../room.js';
import { findConflict } from './conflict.js';
import { fieldOf, tableOf } from './fields.js';
import { type Program, readProgram } from './read.js';
import type { LPResult } from './types.js';

type Answer = Writable<LPResult<string, string>>;

/** `factor` times the numbers, by name. Those of a repeated name are merged by `merge`. */
function named(
  names: readonly unknown[],
  numbers: Float64Array,
  factor = 1,
  merge?: (a: number, b: number) => number,
): Record<string, number> {
  // Adding 0 turns −0 into 0.
  const record = {};
  for (let k = 0; !merge; k++) {
    if (k === names.length) return record;
    const name = names[k];
    if (typeof name !== 'string') break;
    put(record, name, factor * numbers[k] + 0);
  }
  const map = new Map<unknown, number>();
  names.forEach((name, k) => {
    const [earlier, value] = [map.get(name), factor * numbers[k] + 0];
    map.set(name, merge && earlier !== undefined ? merge(earlier, value) : value);
  });
  return names.every((name) => typeof name === 'string' || typeof name === 'number')
    ? Object.fromEntries(map)
    : (map as never);
}

/** A `start` in the terms of the QP. An earlier result of a model with the same names is one already. */
function startOf(start: unknown, { columns, sign, crossed }: Program, count: number): unknown {
  const isResult = 'state' in checkObject(start, 'options.start');
  const given: Fields = checkObject(start, 'options.start', isResult ? undefined : ['values', 'shadowPrices']);
  if (crossed || RUN_OFF.includes(given.status)) return undefined;
  let same = isResult;
  const vector = (part: string, names: readonly unknown[], size: number, factor: number): Float64Array => {
    const field = `options.start.${part}`;
    const { keys, values: numbers } = tableOf(given[part] ?? {}, field);
    const canonical = (name: unknown): unknown => (typeof name === 'number' ? String(name) : name);
    const places = new Map(names.map((name, k) => [canonical(name), k]));
    const result = new Float64Array(size);
    same &&= keys.length === names.length;
    keys.forEach((key, k) => {
      const place = places.get(canonical(key));
      if (place === undefined) same = isResult ? false : refuse(fieldOf(field, key), 'a name of the model', key);
      else if (numbers[k] !== undefined) result[place] = factor * checkNumber(numbers[k], fieldOf(field, key));
    });
    return result;
  };
  const x = vector('values', columns.variables, columns.variables.length || 1, 1);
  const y = vector('shadowPrices', columns.constraints.list, count, -sign);
  return same ? start : { x, y };
}

function answerOf(result: QPResult, { columns, sign, crossed, note }: Program): Answer {
  const { status, exact, iterations, residuals, state, resume, certificate, y, z } = result;
  const { variables, coefficients, repeats } = columns;
  const constraints = columns.constraints.list;
  const x = certificate?.point ?? result.x;
  const add = repeats ? (a: number, b: number): number => a + b : undefined;
  const answer: Answer = {
    status,
    exact,
    objective: sign * result.objective + 0,
    values: named(variables, x, 1, add),
    constraintValues: named(constraints, coefficients.totals(x)),
    shadowPrices: named(constraints, y, -sign),
    reducedCosts: named(variables, z, -sign, add && (sign > 0 ? Math.min : Math.max)),
    iterations,
    residuals,
    plan: note ? noted(result.plan, 'objective', note) : result.plan,
    state,
    resume,
  };
  if (certificate?.x) answer.ray = named(variables, certificate.x, 1, add);
  if (crossed && status === 'infeasible') answer.conflict = crossed.slice() as string[];
  return answer;
}

const noted = (plan: Answer['plan'], name: string, note: string): Answer['plan'] => ({
  ...plan,
  notes: { ...plan.notes, [name]: note },
});

function* explain(answer: Answer, program: Program, proof: QPResult['certificate'], solve: Solve): Task<void> {
  if (program.crossed || !proof?.y || !proof.z) return;
  const { names, irreducible } = yield* findConflict(program, proof.y, proof.z, solve);
  answer.conflict = names as string[];
  if (!irreducible)
    answer.plan = noted(answer.plan, 'conflict', 'the search was cut short, so some names may be needless');
}

export const lpFrontend: Frontend<LPResult> = (problem, binder) => {
  const program = readProgram(problem, binder);
  const { columns, sign, costs, bounds, crossed } = program;
  // Limits that cross are stated as one more row, which reads 0 ≥ 1.
  const lower = crossed ? Float64Array.from([...program.lower, 1]) : program.lower;
  const upper = crossed ? Float64Array.from([...program.upper, Infinity]) : program.upper;
  const m = lower.length;
  requireRoom([{ size: costs.length + m }]);
  const A = m ? columns.coefficients.mapOf(m) : undefined;
  const rhs = pooledDoubles(costs.length);
  for (let j = 0; j < costs.length; j++) rhs[j] = -sign * costs[j];
  const box = bounds ? boxOf(bounds.lower, bounds.upper) : boxOf(0, Infinity, costs.length);
  const statement = qpStatement(rhs, box, undefined, A, boxOf(lower, upper), true);
  let certificate: QPResult['certificate'];
  return {
    model: statement.model,
    copies: true,
    maximizes: sign < 0,
    start: (start) => (start === undefined ? start : (statement.start?.(startOf(start, program, m)) ?? {})),
    present(general, inclusion, answer) {
      const result = statement.present(general, inclusion, answer);
      certificate = result.certificate;
      return answerOf(result, program);
    },
    conclude: (answer, solve) => certificate && explain(answer, program, certificate, solve),
  };
};

/**
 * Model-predictive control of six masses in a row, joined by springs, four of them driven. The state is their
 * positions and then their velocities, and the cost is ½Σ(|state|² + 0.1·|input|²) over the horizon.
 */
import { dot, sum, vector } from '../common/data.js';
import { Builder, entriesOf, type Program, put } from '../solvers/program.js';

const MASSES = 6;
const DRIVEN = [0, 2, 3, 5];
const TICK = 0.2;
const EFFORT = 0.1;
export const [STATES, INPUTS, HORIZON] = [2 * MASSES, DRIVEN.length, 20];
export const MOST_INPUT = 0.6;
/** The driven masses have a tight limit on speed. */
export const MOST_STATE = vector(STATES, (i) => (DRIVEN.includes(i - MASSES) ? 0.4 : 3));

/** One tick of the plant, by the symplectic Euler method. */
export function advance(state: ArrayLike<number>, input: ArrayLike<number>): Float64Array {
  const at = (i: number): number => (i >= 0 && i < MASSES ? state[i] : 0);
  const force = (i: number): number => 0.5 * (at(i - 1) - 2 * at(i) + at(i + 1)) + (input[DRIVEN.indexOf(i)] ?? 0);
  const velocities = vector(MASSES, (i) => state[MASSES + i] + TICK * force(i));
  return Float64Array.of(...velocities.map((velocity, i) => state[i] + TICK * velocity), ...velocities);
}

/** The states over the horizon, end to end. */
export function rollOut(state: ArrayLike<number>, inputs: ArrayLike<number>): Float64Array {
  const states = new Float64Array(HORIZON * STATES);
  for (let t = 0; t < HORIZON; t++) {
    state = advance(
      state,
      vector(INPUTS, (j) => inputs[t * INPUTS + j]),
    );
    states.set(state, t * STATES);
  }
  return states;
}

const PLAN = HORIZON * INPUTS;
const unit = (size: number, index: number): Float64Array => vector(size, (k) => Number(k === index));
const units = (size: number): Float64Array[] => Array.from({ length: size }, (_, index) => unit(size, index));
const [REST, IDLE] = [new Float64Array(STATES), new Float64Array(PLAN)];

export const costOf = (states: Float64Array, inputs: ArrayLike<number>): number =>
  0.5 * (dot(states, states) + EFFORT * sum(PLAN, (j) => inputs[j] ** 2));

/** Inputs and states as variables, with the dynamics as equations. The present state is in the first rows' bounds. */
export function sparseForm(): (state: Float64Array) => Program {
  const A = units(STATES).map((state) => advance(state, IDLE));
  const B = units(INPUTS).map((input) => advance(REST, input));
  const program = new Builder();
  program.variables(PLAN, 0, EFFORT);
  const x = program.variables(HORIZON * STATES, 0, 1);
  for (let t = 0; t < HORIZON; t++) {
    for (let i = 0; i < STATES; i++) {
      const drift = t
        ? entriesOf(
            A.map((column) => column[i]),
            x + (t - 1) * STATES,
            -1,
          )
        : [];
      program.row(
        [
          [x + t * STATES + i, 1],
          ...drift,
          ...entriesOf(
            B.map((column) => column[i]),
            t * INPUTS,
            -1,
          ),
        ],
        0,
        0,
      );
    }
  }
  program.bounds(0, PLAN, -MOST_INPUT, MOST_INPUT);
  for (let k = 0; k < HORIZON * STATES; k++) program.bounds(x + k, 1, -MOST_STATE[k % STATES], MOST_STATE[k % STATES]);
  return (state) => {
    const next = advance(state, IDLE);
    const [lower, upper] = [program.lower, program.upper].map((side) => side.map((bound, row) => next[row] ?? bound));
    return { ...program, lower, upper };
  };
}

/** Inputs alone as variables. The present state is in the costs and in the bounds on the states. */
export function condensedForm(): (state: Float64Array) => Program {
  const responses = units(PLAN).map((inputs) => rollOut(REST, inputs));
  const program = new Builder();
  program.variables(PLAN);
  responses.forEach((a, i) => responses.forEach((b, j) => put(program.P, i, j, dot(a, b) + (i === j ? EFFORT : 0))));
  const reached = [...responses[0].keys()].filter((k) => responses.some((response) => response[k]));
  for (const k of reached)
    program.row(entriesOf(responses.map((response) => response[k])), -MOST_STATE[k % STATES], MOST_STATE[k % STATES]);
  program.bounds(0, PLAN, -MOST_INPUT, MOST_INPUT);
  return (state) => {
    const free = rollOut(state, IDLE);
    const [lower, upper] = [program.lower, program.upper].map((side) =>
      side.map((bound, row) => bound - (free[reached[row]] ?? 0)),
    );
    return { ...program, q: responses.map((response) => dot(response, free)), lower, upper };
  };
}

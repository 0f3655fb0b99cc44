/** Warm re-solves: every solver is given the same run of a disturbed plant under model-predictive control. */
import type { Formulation, Instance } from './common/contest.js';
import { seeded, vector } from './common/data.js';
import { flags } from './common/flags.js';
import { race } from './common/race.js';
import * as plant from './problems/control.js';
import { backend as clarabel } from './solvers/clarabel.js';
import { PEERS } from './solvers/index.js';
import type { Program } from './solvers/program.js';

const { STATES, INPUTS, HORIZON, MOST_INPUT, MOST_STATE } = plant;
const PLAN = HORIZON * INPUTS;

/** How far the plan goes past its limits, at worst, on inputs and on states. */
function excesses(state: Float64Array, inputs: Float64Array): number[] {
  const states = plant.rollOut(state, inputs).map((value, k) => Math.abs(value) - MOST_STATE[k % STATES]);
  return [Math.max(...inputs.map(Math.abs)) - MOST_INPUT, Math.max(...states)];
}

/** The closed loop, with plans that Clarabel finds to 1e-10. There is noise at every step and a shove every 20. */
function closedLoop(small: boolean) {
  const { normal, uniform } = seeded(77);
  const programOf = plant.sparseForm();
  let state: Float64Array = new Float64Array(STATES);
  return Array.from({ length: small ? 4 : 100 }, (_, step) => {
    const shove = (i: number): number => (step % 20 === 0 && i < STATES / 2 ? 1.2 * (uniform() - 0.5) : 0);
    const present = state.map((value, i) => value + 0.01 * normal() + shove(i));
    const [{ status, x }] = clarabel([programOf(present)], 1e-10)();
    if (status !== 'solved') throw new Error(`step ${step} of the closed loop is ${status}`);
    const inputs = vector(PLAN, (j) => x[j]);
    state = plant.advance(present, inputs);
    return { state: present, inputs, cost: plant.costOf(plant.rollOut(present, inputs), inputs) };
  });
}

function control(small: boolean): Instance {
  const steps = closedLoop(small);
  const formulate = (programOf: (state: Float64Array) => Program): Formulation => ({
    programs: steps.map(({ state }) => programOf(state)),
    recover: (answers) => answers.flatMap(({ x }) => [...vector(PLAN, (j) => x[j])]),
  });
  return {
    formulations: { sparse: () => formulate(plant.sparseForm()), condensed: () => formulate(plant.condensedForm()) },
    error(plans) {
      const errors = steps.flatMap(({ state, cost }, step) => {
        const inputs = vector(PLAN, (j) => plans[step * PLAN + j]);
        const own = plant.costOf(plant.rollOut(state, inputs), inputs);
        return [Math.abs(own - cost) / (1 + cost), ...excesses(state, inputs)];
      });
      return Math.max(...errors);
    },
  };
}

await race('Model-predictive control', {
  work: 'a step of a controller, to 1e-4',
  instance: control,
  accuracy: 1e-4,
  peers: PEERS,
  cap: 10_000,
});
const active = closedLoop(flags.small).map(({ state, inputs }) =>
  excesses(state, inputs).map((excess) => excess > -1e-6),
);
const [inputs, states] = [0, 1].map((kind) => active.filter((step) => step[kind]).length);
console.log(`Of the ${active.length} plans, ${inputs} reach a limit on an input and ${states} a limit on a state.`);

/**
 * Every way in which a problem may be solved. To add one, give a `problem` and the `options` that lead to it, and
 * `runs` to recognise it. `refuses` and `notes` list the rows of options.test.js that do not have their effect, and
 * instead throw an `InputError` or appear in `plan.notes`.
 */
import * as saddleform from 'saddleform';
import { seeded } from '../random.js';

const { affine, all, box, createSolver, forward, l1, l2, logistic, secondOrderCone, solveAsync, squaredL2 } =
  saddleform;
const { matrix, vector } = seeded(5);

const rotation = affine({
  matrix: [
    [1, 2, 0],
    [-2, 1, 1],
    [0, -1, 0.5],
  ],
});
const affineProblem = {
  variables: { u: { size: 3, monotone: l1({ weight: 0.2 }), lipschitz: rotation, rhs: [6, 2, -1] } },
  couplings: {
    cap: {
      size: 2,
      of: {
        u: [
          [1, 1, 0],
          [0, 1, -1],
        ],
      },
      monotone: box({ upper: 1 }),
    },
  },
};
/** With a norm that is not piecewise affine, so that pivoting cannot take the problem. */
const rounded = {
  ...affineProblem,
  variables: { u: { ...affineProblem.variables.u, monotone: l2({ weight: 0.2 }) } },
};
const curved = {
  ...affineProblem,
  interaction: forward({ apply: (u, out) => out.set(u.map(Math.tanh)), lipschitz: 1 }),
};
const data = { size: 120, of: { u: matrix(120, 900) }, minus: vector(120) };
const sparseFit = (loss, weight) => ({
  variables: { u: { size: 900, monotone: l1({ weight }) } },
  couplings: { cap: { ...data, monotone: loss } },
});
const smoothFit = {
  variables: { u: { size: 3, monotone: squaredL2() } },
  couplings: { cap: { size: 20, of: { u: matrix(20, 3) }, minus: vector(20), monotone: logistic() } },
};
const conic = {
  variables: { u: { size: 3, monotone: secondOrderCone(), rhs: [-1, 2, -1] } },
  couplings: affineProblem.couplings,
};

const only = (name) => (engines) => engines.length > 0 && engines.every(({ plan }) => plan.method.name === name);
const staged = (engines) => engines.length > 1;
const SUGGESTED = ['steps.gamma', 'steps.sigma', 'steps.mu', 'steps.nu'];

export const METHODS = {
  'douglas-rachford': { problem: rounded, runs: only('douglas-rachford') },
  'graph-forward': { problem: curved, runs: only('graph-forward') },
  'primal-dual': { problem: curved, options: { factorize: false }, runs: only('primal-dual') },
  saddle: {
    problem: curved,
    options: { schedule: all() },
    runs: only('saddle'),
    refuses: ['factorize: true'],
  },
  newton: { problem: smoothFit, runs: only('newton') },
  'coordinate-descent': { problem: sparseFit(logistic(), 3), runs: only('coordinate-descent') },
  'interior-point': { problem: conic, runs: only('interior-point'), notes: [...SUGGESTED, 'start'] },
  plain: {
    problem: curved,
    options: { method: 'plain' },
    runs: ([{ plan }]) => plan.plain,
    refuses: ['factorize: true', "nearest: 'x'"],
    notes: [],
  },
  'plain, nearest': {
    problem: curved,
    options: { method: 'plain', nearest: 'state' },
    runs: ([{ plan }]) => plan.plain,
    refuses: ['factorize: true', "nearest: 'x'"],
    notes: ['relaxation below 1', 'relaxation above 1', 'relaxation by iteration'],
  },
  'working sets': {
    problem: sparseFit(l2(), 1.5),
    runs: (engines) => engines.some(({ inclusion }) => inclusion.n < 900),
  },
  "nearest 'x'": {
    problem: affineProblem,
    options: { nearest: 'x' },
    runs: staged,
    refuses: ["method: 'plain'", 'record'],
  },
  "nearest 'state'": { problem: affineProblem, options: { nearest: 'state' }, runs: staged, refuses: ['record'] },
};
for (const method of Object.values(METHODS)) method.notes ??= SUGGESTED;

export const ENTRIES = {
  solve: saddleform.solve,
  createSolver(problem, options) {
    const solver = createSolver(problem, options);
    try {
      return solver.solve();
    } finally {
      solver.dispose();
    }
  },
  solveAsync,
};

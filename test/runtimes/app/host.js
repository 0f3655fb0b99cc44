import { shrinkage } from './exercise.js';
import * as library from './node_modules/saddleform/dist/index.js';

const memories = [];
WebAssembly.Memory = class extends WebAssembly.Memory {
  constructor(limits) {
    memories.push(super(limits));
  }
};
const held = () => memories.reduce((bytes, { buffer }) => bytes + buffer.byteLength, 0);

const problem = shrinkage(library);
const kept = library.minimize(problem).x.x;
const solvers = Array.from({ length: 200 }, () => library.createSolver(problem));
const live = solvers.map((solver) => solver.solve().x.x[0]);

const before = held();
const repeated = Array.from({ length: 10_000 }, () => library.minimize(problem).x.x[0]);
const after = held();

const large = library.minimize(shrinkage(library, 1e6)).x.x;
const revived = solvers.map((solver) => solver.solve().x.x[0]);
const errors = [...kept, ...live, ...repeated, large[0], large.at(-1), ...revived].map((x) => Math.abs(x - 2));

globalThis.report = { count: errors.length, worst: Math.max(...errors), before, after, grown: held() };

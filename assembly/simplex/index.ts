export { runSimplex } from './iterate';
export { countEntries, loadProgram, writeBasis } from './program';
export { countInfeasible } from './primal';

export { runSimplex } from './iterate';
export { countEntries, readBasis, readProgram } from './presolve/finish';
export { reduceProgram } from './presolve/reduce';
export { countInfeasible } from './primal';
export { chooseSlacks, loadProgram, writeBasis } from './program';

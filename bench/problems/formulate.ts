/** Formulations of one program, by where the original unknowns are to be found. */
import type { Formulation } from '../common/contest.js';
import type { Program } from '../solvers/program.js';

/** The unknowns are its first variables. */
export const primal = (program: Program): Formulation => ({ programs: [program], recover: ([{ x }]) => x });

/** The unknowns are the multipliers of its first rows. */
export const dual = (program: Program): Formulation => ({ programs: [program], recover: ([{ y }]) => y?.() ?? [] });

/** The solvers that are compared. A process loads only those it uses. */
import { loadRelease } from '../common/release.js';
import { backendOf } from './saddleform.js';

export const BACKENDS = {
  saddleform: async () => backendOf(await import('saddleform')),
  release: async () => backendOf(await loadRelease()),
  quadprog: async () => (await import('./quadprog.js')).backend,
  Clarabel: async () => (await import('./clarabel.js')).backend,
  SCS: async () => (await import('./scs.js')).backend,
  HiGHS: async () => (await import('./highs.js')).backend,
};

export type SolverName = keyof typeof BACKENDS;

export const US = 'saddleform' as const;
export const PEERS: readonly SolverName[] = ['Clarabel', 'SCS', 'HiGHS'];

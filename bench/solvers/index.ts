/** The solvers that are compared. A process loads only those it uses. */
export const BACKENDS = {
  saddleform: async () => (await import('./saddleform.js')).backend,
  Clarabel: async () => (await import('./clarabel.js')).backend,
  SCS: async () => (await import('./scs.js')).backend,
  HiGHS: async () => (await import('./highs.js')).backend,
};

export type SolverName = keyof typeof BACKENDS;

export const US = 'saddleform' as const;
export const PEERS: readonly SolverName[] = ['Clarabel', 'SCS', 'HiGHS'];

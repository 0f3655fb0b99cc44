/** Our own solver on the peers' programs: `solveQP` for one, and `createSolver` with `update` for several. */
import type { QPResult } from 'saddleform';
import type { Library } from '../common/release.js';
import { byColumns } from './conic.js';
import type { Answer, Backend, Program, Triplets } from './program.js';

const VECTORS = ['q', 'lower', 'upper'] as const;

/** Compressed by columns, as the peers are given theirs. */
export function mapOf({ sparse }: Library, matrix: Triplets, rows: number, cols: number) {
  const { starts, indices, values } = byColumns(matrix, cols);
  const arrays = {
    indptr: Int32Array.from(starts),
    indices: Int32Array.from(indices),
    data: Float64Array.from(values),
  };
  return sparse({ shape: [rows, cols], format: 'csc', ...arrays });
}

/** The vectors that are not those of the program `before`. */
function changesOf(program: Program, before?: Program) {
  const changed = VECTORS.filter((name) => program[name] !== before?.[name]);
  return Object.fromEntries(changed.map((name) => [name, Float64Array.from(program[name])]));
}

const answerOf = ({ status, iterations, exact, x, y, certificate }: QPResult): Answer => ({
  status,
  iterations,
  exact,
  x,
  y: () => certificate?.y ?? y,
});

export const backendOf =
  (library: Library): Backend =>
  (programs, tolerance) => {
    const { createSolver, solveQP } = library;
    const [{ P, q, A, lower }] = programs;
    const [first, ...updates] = programs.map((program, step) => changesOf(program, programs[step - 1]));
    const problem = {
      q,
      ...first,
      P: mapOf(library, P, q.length, q.length),
      A: mapOf(library, A, lower.length, q.length),
    };
    if (!updates.length) return () => [answerOf(solveQP(problem, { tolerance }))];
    return () => {
      const solver = createSolver(problem, { tolerance });
      const answers = [answerOf(solver.solve())];
      for (const changes of updates) {
        solver.update(changes);
        answers.push(answerOf(solver.solve()));
      }
      solver.dispose();
      return answers;
    };
  };

/** One problem put to every solver, and a single timed attempt at it. */
import { BACKENDS, type SolverName } from '../solvers/index.js';
import type { Answer, Program } from '../solvers/program.js';
import { measureCapped } from './child.js';
import { flags } from './flags.js';
import { repeat } from './time.js';

/** The problem as programs that share their matrices, to be solved in turn. */
export interface Formulation {
  readonly programs: readonly Program[];
  /** The original problem's unknowns. */
  recover(answers: readonly Answer[]): ArrayLike<number>;
}

export interface Instance {
  readonly formulations: Readonly<Record<string, () => Formulation>>;
  /** Our own statement of the problem. Without one, we take the formulations as the peers do. */
  readonly direct?: (tolerance?: number) => Answer;
  /** Judges the unknowns, with no help from the solver that found them. */
  error(x: ArrayLike<number>): number;
}

export interface Contest {
  readonly work: string;
  /** The small instance warms the solvers up, and stands in for the other under `--small`. */
  instance(small: boolean): Instance;
  /** The error to be reached. */
  readonly accuracy: number;
  /** A tolerance of ours to judge beside the default, where the default is far finer than the accuracy asked for. */
  readonly tolerance?: number;
  readonly peers: readonly SolverName[];
  /** Milliseconds allowed to one call. */
  readonly cap: number;
  /** The name of its time-to-accuracy plot. */
  readonly plot?: string;
}

export interface Attempt {
  readonly solver: SolverName;
  readonly formulation: string;
  readonly tolerance?: number;
}

export interface Score {
  /** For each of the programs. */
  readonly ms: number;
  readonly error: number;
  readonly note: string;
}

export const DIRECT = 'as stated';

/** Conversion to the solver's format happens here, and so is not timed. */
async function prepare(instance: Instance, { solver, formulation, tolerance }: Attempt) {
  const { direct } = instance;
  if (direct && formulation === DIRECT) {
    return { call: () => [direct(tolerance)], recover: ([{ x }]: readonly Answer[]) => x };
  }
  const { programs, recover } = instance.formulations[formulation]();
  return { call: (await BACKENDS[solver]())(programs, tolerance), recover };
}

const instances = new Map<Contest, Instance>();

export async function attempt(contest: Contest, request: Attempt): Promise<Score> {
  let instance = instances.get(contest);
  if (!instance) {
    repeat((await prepare(contest.instance(true), request)).call);
    instances.set(contest, (instance = contest.instance(flags.small)));
  }
  const { call, recover } = await prepare(instance, request);
  const { ms, value: answers } = measureCapped(call);
  const error = instance.error(recover(answers));
  const { status } = answers.find(({ status }) => status !== 'solved') ?? answers[0];
  const iterations = answers.reduce((total, { iterations = NaN }) => total + iterations, 0) / answers.length;
  return {
    ms: ms / answers.length,
    error: Number.isNaN(error) ? Infinity : error,
    note: Number.isNaN(iterations) ? status : `${status}, ${Math.round(iterations)} iterations`,
  };
}

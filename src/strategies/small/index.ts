/** Small dense programs: a runner that pivots on them at once, and sets up the general methods only if that fails. */
import type { Inclusion } from '../../inclusion/inclusion.js';
import { withinMemory } from '../../input/error.js';
import { isZero } from '../../ir/vectors.js';
import { type Ending, progressOf, type Status } from '../../solver/result.js';
import type { Runner } from '../../solver/session.js';
import { type Origin, usableOrigin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Watch } from '../../solver/watch.js';
import type { Arena } from '../../wasm/arena.js';
import { isSmallProgram, type Pivoted, sharesMatrices, SmallProgram } from './program.js';

export { isSmallProgram };

export class SmallFirst implements Runner {
  private program?: SmallProgram;
  /** The exact answer of the present inclusion, once there is one. */
  private solved?: Required<Pivoted>;
  /** Once the general methods have been needed, they keep the problem. */
  private general?: Runner;

  constructor(
    private readonly arena: Arena,
    private inclusion: Inclusion,
    private origin: Origin,
    private readonly open: (inclusion: Inclusion, origin: Origin) => Runner,
  ) {
    this.load(inclusion);
  }

  get iterations(): number {
    return this.general?.iterations ?? +!!this.solved;
  }

  restart(origin: Origin): void {
    this.general?.restart(origin);
    this.origin = origin;
    this.solved = undefined;
  }

  update(inclusion: Inclusion): void {
    if (this.general) return this.general.update(inclusion);
    const fits = isSmallProgram(inclusion);
    const same = fits && sharesMatrices(inclusion, this.inclusion);
    this.origin = usableOrigin(inclusion, this.solved?.answer ?? this.origin);
    this.inclusion = inclusion;
    this.solved = undefined;
    if (!fits) this.giveWay();
    else if (!same) this.load(inclusion);
  }

  *run(watch: Watch, tolerance: number): Task<Status> {
    if (this.general || !tolerance) return yield* this.giveWay().run(watch, tolerance);
    const before = this.iterations;
    const solved = this.solved ?? (watch.limit() ? undefined : this.pivot(tolerance));
    if (!solved) return yield* this.giveWay().run(watch, tolerance);
    watch.count(1 - before, true, (iteration) => progressOf(this.inclusion, iteration, solved.measures));
    return 'solved';
  }

  ending(status: Status, iterations: number): Ending {
    if (this.general || !this.solved) return this.giveWay().ending(status, iterations);
    const { answer, measures } = this.solved;
    const plan = { method: 'active-set', coupling: 'factorized', factorizations: 0 } as const;
    return {
      status,
      iterations,
      measures,
      plan,
      resume: answer,
      answer,
      state: undefined,
      finding: undefined,
      pooled: true,
    };
  }

  private pivot(tolerance: number): Required<Pivoted> | undefined {
    const found = this.program?.solve(this.inclusion, tolerance);
    if (!found) return undefined;
    // Among equally good answers, a user who gave a start expects one near it.
    if (!found.unique && !isZero(this.origin.point)) return undefined;
    if (found.measures) return (this.solved = found as Required<Pivoted>);
    this.origin = found.answer;
    return undefined;
  }

  private load(inclusion: Inclusion): void {
    this.program?.arena.release();
    const arena = this.arena.child();
    this.program = withinMemory(() => new SmallProgram(arena, inclusion));
    if (!this.program) this.giveWay();
  }

  private giveWay(): Runner {
    this.program?.arena.release();
    this.program = undefined;
    return (this.general ??= this.open(this.inclusion, this.solved?.answer ?? this.origin));
  }
}

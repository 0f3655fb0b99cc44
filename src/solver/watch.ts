/** The limits of one solve, and its progress reports. Nothing here influences an iterate. */
import { REPORT_EVERY } from './defaults.js';
import type { Settings } from './options.js';
import type { Progress, Status } from './result.js';

const row = (...cells: string[]): string => cells.map((cell) => cell.padStart(13)).join('');

export class Watch {
  /** Iterations of all the runs that make up the solve. */
  iterations = 0;
  /** Set when reports are to give the negative of the objective. */
  maximizes?: boolean;
  private nextReport: number;
  private reported = 0;
  private readonly deadline: number;

  /** The time limit counts from here. */
  constructor(private readonly settings: Settings) {
    const { onProgress, verbose, timeLimit } = settings;
    this.nextReport = onProgress || verbose ? 1 : Infinity;
    this.deadline = timeLimit < Infinity ? performance.now() + timeLimit : Infinity;
  }

  /** Iterations that may be taken before the next call to `count`. */
  get allowance(): number {
    return Math.min(this.settings.maxIterations, this.nextReport) - this.iterations;
  }

  /** Milliseconds until the time limit. */
  get remaining(): number {
    return Math.max(0, this.deadline - performance.now());
  }

  /** The limit that has been reached, if any. */
  limit(): Status | undefined {
    const spent = this.iterations >= this.settings.maxIterations && !this.settings.signal?.aborted;
    return spent ? 'iteration-limit' : this.interruption();
  }

  /** The limit that has been reached, for work that takes no iterations. */
  interruption(): Status | undefined {
    if (this.settings.signal?.aborted) return 'aborted';
    return this.deadline < Infinity && performance.now() >= this.deadline ? 'time-limit' : undefined;
  }

  /** Counts iterations, and reports if a report is due or they were the `last`. */
  count(iterations: number, last: boolean, progress: (iteration: number) => Progress): void {
    const total = (this.iterations += iterations);
    if (total < this.nextReport && !(last && this.nextReport < Infinity && total > this.reported)) return;
    const interval = Math.max(REPORT_EVERY, 10 ** Math.floor(Math.log10(total) - 1));
    this.nextReport = (Math.floor(total / interval) + 1) * interval;
    let report = progress(total);
    if (this.maximizes && report.objective) report = { ...report, objective: -report.objective };
    if (this.settings.verbose) this.print(report);
    this.reported = total;
    this.settings.onProgress?.(report);
  }

  private print({ iteration, residuals: { primal, dual, gap }, objective }: Progress): void {
    if (!this.reported) console.log(row('iteration', 'primal', 'dual', 'gap', 'objective'));
    const errors = [primal, dual, gap].map((error) => error?.toExponential(2) ?? '');
    console.log(row(String(iteration), ...errors, objective?.toPrecision(7) ?? ''));
  }
}

import { show } from '../input/error.js';
import type { Result } from '../solver/result.js';

/** A call that failed for good. */
export interface Fault {
  readonly block: string;
  /** Where the user supplied the function, if it is one of theirs. */
  readonly field?: string;
  readonly attempts: number;
  readonly cause: unknown;
}

/**
 * Rejects an asynchronous solve in which a block's resolvent threw, rejected, timed out or gave numbers that are not
 * finite. `cause` is what went wrong.
 *
 * @example
 * ```ts
 * const fit = await minimizeAsync(problem).catch((error) => {
 *   if (error instanceof BlockError) return minimizeAsync(problem, { start: error.result });
 *   throw error;
 * });
 * ```
 */
export class BlockError<Answer = Result> extends Error {
  override readonly name = 'BlockError';
  /** The name of the variable or coupling. */
  readonly block: string;
  /** Where the solve stood, with the status `'aborted'`. Pass it as `start` to go on from there. */
  declare readonly result: Answer;

  constructor({ block, field, attempts, cause }: Fault, result: Answer) {
    const subject = `the resolvent of ${show(block)}${field ? ` (${field})` : ''}`;
    const message = (cause as Partial<Error> | null | undefined)?.message;
    const detail = typeof message === 'string' ? message : show(cause);
    super(`${subject} failed${attempts > 1 ? ` ${attempts} times` : ''}: ${detail}`);
    this.block = block;
    // Older engines do not take a cause in the constructor.
    Object.defineProperty(this, 'cause', { value: cause, writable: true, configurable: true });
    // Not enumerable, so that logging the error does not print every vector.
    Object.defineProperty(this, 'result', { value: result });
  }
}

/**
 * Work that pauses between slices, so that one piece of code serves the blocking and the asynchronous solvers.
 * It yields a promise when it cannot go on until that settles.
 */
export type Task<T> = Generator<Promise<unknown> | undefined, T, void>;

export function complete<T>(task: Task<T>): T {
  for (;;) {
    const { done, value } = task.next();
    if (done) return value;
  }
}

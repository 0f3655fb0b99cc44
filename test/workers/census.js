import { afterAll } from 'vitest';

/** The worker threads that this process has started, and those of them that are still running. */
export function census() {
  const counts = { started: 0, running: new Set() };
  const note = (worker) => {
    counts.started++;
    if (worker.threadId >= 0)
      counts.running.add(worker.prependOnceListener('exit', () => counts.running.delete(worker)));
  };
  process.on('worker', note);
  afterAll(() => process.off('worker', note));
  return counts;
}

/** One worker, as the calling thread sees it. It keeps the process alive only while it owes a reply. */
import type { Platform, Thread } from './platform.js';
import type { Order, Reply } from './protocol.js';

export class Hand {
  /** Why it is gone, once it is. */
  ended?: Error;
  /** Settles when the worker is up, or has failed to start. */
  readonly ready: Promise<unknown>;
  private readonly thread: Thread;
  private readonly waiting = new Map<number, (reply: Omit<Reply, 'id'>) => void>();
  private nextId = 1;
  private gone?: Promise<unknown>;

  constructor(platform: Platform, onEnd: () => void) {
    this.thread = platform.start(
      (reply) => this.waiting.get(reply?.id)?.(reply),
      (cause) => {
        if (!this.ended) onEnd();
        void this.stop(cause);
      },
    );
    this.ready = this.ask({ type: 'greet' });
  }

  tell(order: Order): void {
    if (!this.ended) this.thread.post(order);
  }

  /** `onBegun` is called when the worker, done with all that came before, begins a timed call. */
  ask(order: Order, onBegun?: () => void): Promise<Float64Array> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      const id = this.nextId++;
      this.thread.post({ ...order, id });
      this.thread.hold(true);
      this.waiting.set(id, ({ out, error, begun }) => {
        if (begun) return onBegun?.();
        this.waiting.delete(id);
        if (!this.waiting.size && !this.ended) this.thread.hold(false);
        if (error) reject(error);
        else resolve(out as Float64Array);
      });
    });
  }

  /** Ends the worker, and rejects what it still owes with `cause`. */
  stop(cause: Error): Promise<unknown> {
    const error = (this.ended ??= cause);
    for (const settle of this.waiting.values()) settle({ error });
    return (this.gone ??= Promise.resolve(this.thread.terminate()));
  }
}

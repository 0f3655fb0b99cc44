/** One worker, as the calling thread sees it. It keeps the process alive only while a reply is pending. */
import type { Platform, Thread } from './platform.js';
import type { Message, Reply } from './protocol.js';

export class WorkerHandle {
  /** Set, to the reason, once the worker has ended. */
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
    this.ready = this.request({ type: 'ping' });
  }

  post(message: Message): void {
    if (!this.ended) this.thread.post(message);
  }

  /** `onBegun` is called when a timed call begins to run, after any earlier messages. */
  request(message: Message, onBegun?: () => void): Promise<Float64Array> {
    return new Promise((resolve, reject) => {
      if (this.ended) return reject(this.ended);
      const id = this.nextId++;
      this.thread.post({ ...message, id });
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

  /** Ends the worker, and rejects its pending requests with `cause`. */
  stop(cause: Error): Promise<unknown> {
    const error = (this.ended ??= cause);
    for (const settle of this.waiting.values()) settle({ error });
    return (this.gone ??= Promise.resolve(this.thread.terminate()));
  }
}

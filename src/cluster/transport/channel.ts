/**
 * The coordinator's end of a shard's queue. A question is a job, and its answer the job's return value. BullMQ locks,
 * retries and hands on jobs. What it cannot notice is left to a look each second: a job that Redis has lost, and a
 * queue that no worker serves.
 */
import { randomUUID } from 'node:crypto';
import { Queue, QueueEvents } from 'bullmq';
import { show } from '../../input/error.js';
import type { Line } from '../coordinator/remote.js';
import type { Answer, Question, Refusal } from '../model/exchange.js';
import { ATTEMPTS, KEPT_EVENTS, RECONNECT_MS, WATCH_MS } from '../tuning.js';
import { readAnswer, writeQuestion } from './messages.js';
import { briefly, codeOf, drop, queueOf, quiet, type Redis, retire } from './redis.js';

const JOB = {
  attempts: ATTEMPTS,
  backoff: RECONNECT_MS,
  removeOnComplete: true,
  removeOnFail: true,
  stackTraceLimit: 0,
};
const LONGEST_REASON = 500;

interface Pending {
  readonly data: object;
  readonly settle: (outcome: { answer: unknown } | { failure: string }) => void;
  /** Whether Redis has been seen to take the job. */
  sent: boolean;
  /** Looks since the job was sent, and those in a row at which it had no worker or Redis gave no reply. */
  age: number;
  unserved: number;
}

export class Channel implements Line {
  private readonly queue: Queue;
  private readonly events: QueueEvents;
  /** By job id. An answer to any other job is a duplicate, is late, or is another coordinator's. */
  private readonly pending = new Map<string, Pending>();
  private readonly timer: NodeJS.Timeout;
  /** The latest removal of a job. Redis takes them in order. */
  private withdrawn: Promise<unknown> = Promise.resolve();
  private looking = false;
  private closed = false;
  /** What the client last said of a fault. */
  private fault = 'no reply';
  private jobs = 0;

  constructor(
    readonly name: string,
    private readonly redis: Redis,
  ) {
    const { connection, prefix } = redis;
    this.queue = new Queue(queueOf(name), { connection, prefix, streams: { events: { maxLen: KEPT_EVENTS } } });
    this.queue.on('error', (error) => (this.fault = codeOf(error)));
    // Reading from the start of the stream, no answer can come before the reader does.
    this.events = quiet(new QueueEvents(queueOf(name), { connection, prefix, lastEventId: '0' }));
    this.events.on('completed', ({ jobId, returnvalue }) => this.pending.get(jobId)?.settle({ answer: returnvalue }));
    this.events.on('failed', ({ jobId, failedReason }) =>
      this.pending.get(jobId)?.settle({ failure: `failed: ${String(failedReason).slice(0, LONGEST_REASON)}` }),
    );
    this.timer = setInterval(() => this.watch(), WATCH_MS);
  }

  async ask(question: Question, signal?: AbortSignal): Promise<Answer | Refusal> {
    const shard = `shard ${show(this.name)}`;
    if (this.closed) throw new Error(`${shard} belongs to a cluster that has been closed`);
    const id = `q-${randomUUID()}`;
    const outcome = await new Promise<{ answer: unknown } | { failure: string }>((resolve) => {
      const withdraw = (): void => this.withdraw(id);
      const settle: Pending['settle'] = (found) => {
        this.pending.delete(id);
        signal?.removeEventListener('abort', withdraw);
        resolve(found);
      };
      if (signal?.aborted) return;
      signal?.addEventListener('abort', withdraw, { once: true });
      const job = { data: writeQuestion(question), settle, sent: false, age: 0, unserved: 0 };
      this.pending.set(id, job);
      this.send(id, job);
    });
    if ('failure' in outcome) throw new Error(`${shard} ${outcome.failure}`);
    try {
      return readAnswer(outcome.answer, question.centre.length);
    } catch (error) {
      throw new Error(`${shard} gave a faulty ${(error as Error).message}`, { cause: error });
    }
  }

  async close(): Promise<void> {
    this.closed = true;
    clearInterval(this.timer);
    for (const id of this.pending.keys()) this.fail(id, 'belongs to a cluster that has been closed');
    await briefly(this.withdrawn);
    retire(this.events.getBackend().client);
    await Promise.all([drop(this.events), drop(this.queue)]);
  }

  private send(id: string, job: Pending): void {
    const { queue } = this;
    job.sent = false;
    const sent = queue.add('resolve', job.data, { ...JOB, jobId: id });
    void sent.catch((error: unknown) => (this.fault = codeOf(error))).then(() => (job.sent = true));
    // A Redis that has been started again has forgotten the limit on the stream.
    if (++this.jobs % KEPT_EVENTS === 0) queue.trimEvents(KEPT_EVENTS).catch(() => undefined);
  }

  private withdraw(id: string): void {
    if (this.pending.delete(id)) this.withdrawn = this.queue.remove(id).catch(() => undefined);
  }

  private fail(id: string, failure: string): void {
    const job = this.pending.get(id);
    this.withdraw(id);
    job?.settle({ failure });
  }

  /** Time is counted in looks, so a spell in which this process was busy is not held against a worker. */
  private watch(): void {
    const { timeout } = this.redis;
    const old = [...this.pending].filter(([, job]) => job.age++ > 0);
    for (const [id, job] of old) {
      if (job.unserved++ * WATCH_MS < timeout) continue;
      this.fail(
        id,
        `${this.fault ? `cannot be reached through Redis (${this.fault})` : 'has had no worker'} for ${timeout} ms`,
      );
    }
    if (this.looking || !old.length) return;
    this.looking = true;
    void this.look(old)
      .catch((error: unknown) => (this.fault = codeOf(error)))
      .then(() => (this.looking = false));
  }

  private async look(jobs: readonly [string, Pending][]): Promise<void> {
    const { queue } = this;
    this.fault ||= 'no reply';
    const served = (await queue.getWorkersCount()) > 0;
    for (const [id, job] of jobs) {
      const lost = job.sent && (await queue.getJobState(id)) === 'unknown' && this.pending.has(id);
      if (lost) await queue.add('resolve', job.data, { ...JOB, jobId: id });
      if (served) job.unserved = 0;
    }
    this.fault = '';
  }
}

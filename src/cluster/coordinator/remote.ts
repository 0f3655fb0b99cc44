/** One solve's conversation with one shard. */
import { randomUUID } from 'node:crypto';
import { InputError, show } from '../../input/error.js';
import type { Answer, NamedMetric, Question, Refusal } from '../model/exchange.js';

/** The way to a shard's workers. An aborted question is withdrawn, and its promise stays pending. */
export interface Line {
  readonly name: string;
  ask(question: Question, signal?: AbortSignal): Promise<Answer | Refusal>;
}

export class Remote {
  private readonly solve = randomUUID();
  private fingerprint?: string;
  /** The id of the metric that a worker was last known to have. */
  private known?: string;

  constructor(
    private readonly line: Line,
    /** Where the user put the shard. */
    readonly field: string,
  ) {}

  async ask(given: Omit<Question, 'solve' | 'metric'>, metric?: NamedMetric, signal?: AbortSignal): Promise<Answer> {
    const { line, solve } = this;
    const shard = `shard ${show(line.name)}`;
    const brief = !!metric && metric.id === this.known;
    let reply = await line.ask({ ...given, solve, metric: brief ? metric.id : metric }, signal);
    if (brief && 'refused' in reply) reply = await line.ask({ ...given, solve, metric }, signal);
    if ('refused' in reply) {
      if (reply.refused === 'metric') throw new Error(`${shard} did not take its metric`);
      throw new InputError(
        this.field,
        `${shard} shares ${reply.size} coordinates, and is given ${given.centre.length}`,
      );
    }
    if ((this.fingerprint ??= reply.fingerprint) !== reply.fingerprint)
      throw new Error(`the data of ${shard} differ between its workers, or changed during the solve`);
    if (!metric && !reply.metric) throw new Error(`${shard} reported no curvature`);
    this.known = (reply.metric ?? metric)?.id;
    return reply;
  }
}

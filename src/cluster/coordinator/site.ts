/** A shard as the coordinator sees it: its block, its latest answer, and the question that it has yet to answer. */
import type { Supervisor } from '../../async/supervisor.js';
import type { Block } from '../../inclusion/inclusion.js';
import type { Answer, NamedMetric, Question } from '../model/exchange.js';
import type { Metric } from '../model/metric.js';
import type { Remote } from './remote.js';

export class Site {
  /** The latest answer that a round has taken in, and the round in which it was asked for. */
  answer!: Answer;
  answeredFor = -1;
  /** Milliseconds that the latest answer took. */
  took = 0;
  /** The round of the question that has not been taken in. */
  askedIn?: number;
  private arrived?: Answer;
  private named?: NamedMetric;
  private withdrawal?: AbortController;

  constructor(
    readonly block: Block,
    private readonly remote: Remote,
    private readonly supervisor: Supervisor,
  ) {}

  get metric(): Metric {
    return (this.named as NamedMetric).metric;
  }

  get pending(): boolean {
    return this.askedIn !== undefined && !this.arrived;
  }

  ask(round: number, question: Omit<Question, 'solve' | 'metric'>): void {
    const { remote, supervisor } = this;
    const began = performance.now();
    this.askedIn = round;
    const reply = supervisor.call({ block: this.block.unit.name, field: remote.field }, (stopwatch) => {
      this.withdraw();
      this.withdrawal = new AbortController();
      stopwatch?.start();
      return remote.ask(question, this.named, this.withdrawal.signal);
    });
    void Promise.resolve(reply).then((answer) => {
      this.arrived = answer;
      this.took = performance.now() - began;
      supervisor.wake();
    });
  }

  /** Makes the answer that has arrived the latest. Returns whether it brought a new metric. */
  takeIn(): boolean {
    const { arrived } = this;
    if (!arrived) return false;
    this.answer = arrived;
    this.answeredFor = this.askedIn as number;
    this.named = arrived.metric ?? this.named;
    this.arrived = this.askedIn = undefined;
    return !!arrived.metric;
  }

  withdraw(): void {
    this.withdrawal?.abort();
  }
}

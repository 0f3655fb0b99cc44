/** A solve over shards, a round of messages at a time. */
import type { AsyncSettings } from '../../async/options.js';
import type { Supervisor } from '../../async/supervisor.js';
import type { Finding } from '../../engine/method.js';
import type { Inclusion } from '../../inclusion/inclusion.js';
import { checkOptions } from '../../solver/options.js';
import { type Ending, progressOf, type Status } from '../../solver/result.js';
import type { Origin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Watch } from '../../solver/watch.js';
import type { Arena } from '../../wasm/arena.js';
import { shareOf } from '../model/penalised.js';
import {
  LATENESS,
  LEAST_WAIT_MS,
  LOCAL_SHARE,
  LOOSENESS,
  LOOSEST_LOCAL,
  MAX_DELAY,
  STALL_ROUNDS,
  TIGHTEST_LOCAL,
} from '../tuning.js';
import { Judge, type Verdict } from './judge.js';
import { argumentOf, Master, type Model } from './master.js';
import { Pace } from './pace.js';
import type { Site } from './site.js';
import { projectionStep, type State } from './steps.js';

const UNTESTED = { primal: Infinity, dual: Infinity, gap: Infinity, objective: NaN, merit: Infinity, exact: false };

export class Rounds {
  private round = 0;
  private states: State[];
  private readonly master: Master;
  private readonly pace = new Pace();
  private judge?: Judge;
  private latest: Verdict;
  private best: Verdict;
  /** The last error that was a gain, and its round. */
  private gain = { error: Infinity, round: 0 };
  /** The least primal or dual residual so far. Either may stay large while the other shows progress. */
  private least = Infinity;
  private finding?: Finding;
  /** Rounds that brought a new metric. */
  private metrics = 0;

  constructor(
    private readonly arena: Arena,
    private readonly inclusion: Inclusion,
    private readonly sites: readonly Site[],
    private readonly settings: AsyncSettings,
    private readonly supervisor: Supervisor,
    origin: Origin,
  ) {
    const { point, partner = new Float64Array(point.length) } = origin;
    const { signal, stepper, factorize } = settings;
    this.master = new Master(arena, inclusion, sites, { ...checkOptions({ factorize }), signal, stepper }, origin);
    this.states = sites.map(({ block }) => ({ centre: argumentOf(block, point), multiplier: shareOf(point, block) }));
    this.best = this.latest = { answer: { point, partner }, measures: UNTESTED, error: Infinity };
  }

  *run(watch: Watch): Task<Status> {
    for (;;) {
      const before = this.round;
      const status = watch.limit() ?? (yield* this.exchange(watch)) ?? (yield* this.advance(watch));
      // Rounds are few and slow, so each is reported.
      watch.count(this.round - before, true, (round) => progressOf(this.inclusion, round, this.latest.measures));
      if (status) return status;
    }
  }

  ending(status: Status, iterations: number): Ending {
    const { answer, measures } = status === 'solved' ? this.latest : this.best;
    const resume = status === 'stalled' || status === 'diverged' ? answer : this.latest.answer;
    const plan = { method: 'douglas-rachford', coupling: 'factorized', factorizations: this.metrics } as const;
    return { status, iterations, measures, plan, resume, answer, finding: this.finding };
  }

  /** That of local solves, which tightens as the error falls. */
  private get tolerance(): number {
    return Math.max(Math.min(LOCAL_SHARE * this.least, LOOSEST_LOCAL), TIGHTEST_LOCAL);
  }

  /** Asks every idle shard, and waits until all have answered or the rest are late. Returns a limit that cut it short. */
  private *exchange(watch: Watch): Task<Status | undefined> {
    const { sites, round, supervisor, tolerance } = this;
    const { refresh, residual, evaluate } = this.pace;
    const asked = sites.filter(({ pending }) => !pending);
    const all = asked.length === sites.length;
    const looseness = evaluate && all ? 1 : LOOSENESS;
    for (const [k, site] of sites.entries()) {
      if (site.pending) continue;
      // An answer that came during the coordinator's own solve is still of use, if only for its metric.
      if (site.takeIn()) this.pace.renew();
      site.ask(round, { ...this.states[k], refresh: refresh && all, residual, looseness, tolerance });
    }
    const began = performance.now();
    for (;;) {
      const status = watch.interruption();
      const wait = this.patience(asked) - (performance.now() - began);
      if (status || wait <= 0) return status;
      const timer = wait < Infinity ? setTimeout(supervisor.wake, wait) : undefined;
      yield supervisor.nextEvent().finally(() => clearTimeout(timer));
    }
  }

  /** Milliseconds that the round may last. A shard that is always slow is not late: nothing is gained without it. */
  private patience(asked: readonly Site[]): number {
    const { sites, round } = this;
    const { maxDelay = MAX_DELAY } = this.settings;
    const overdue = ({ pending, askedIn = round }: Site): boolean => pending && (!round || round - askedIn >= maxDelay);
    if (sites.some(overdue)) return Infinity;
    const waiting = asked.filter(({ pending }) => pending).length;
    if (!waiting) return 0;
    if (2 * waiting > asked.length) return Infinity;
    return asked.reduce((longest, { took }) => Math.max(longest, LATENESS * took), LEAST_WAIT_MS);
  }

  /** The coordinator's half of the round: its own solve, the test and the step. */
  private *advance(watch: Watch): Task<Status | undefined> {
    const { sites, pace, states } = this;
    const renewed = sites.filter((site) => site.takeIn()).length > 0;
    const together = sites.every(({ answeredFor }) => answeredFor === this.round);
    if (renewed) this.metrics++;
    if (renewed) pace.renew();
    if (!together) pace.forget();
    const modelOf = ({ answer }: Site, k: number): Model =>
      together
        ? { centre: answer.point, slope: answer.subgradient }
        : { centre: states[k].centre, slope: states[k].multiplier };
    const models = new Map(sites.map((site, k) => [site, modelOf(site, k)]));
    const own = yield* this.master.solve((site) => models.get(site) as Model, this.tolerance, watch.remaining);
    if (own.status === 'aborted' || own.status === 'time-limit') return own.status;
    this.round++;
    this.finding = own.finding;
    if (own.finding) return own.status;
    const points = sites.map(({ block }) => argumentOf(block, own.answer.point));
    const status = this.test(own);
    if (status) return status;
    this.states = together ? pace.next(sites, points) : projectionStep(sites, points, states);
    const finite = this.states.every(({ centre, multiplier }) => [...centre, ...multiplier].every(Number.isFinite));
    return finite ? watch.interruption() : 'diverged';
  }

  private test({ answer }: Ending): Status | undefined {
    const { round, gain } = this;
    const { tolerance } = this.settings;
    const verdict = (this.judge ??= new Judge(this.arena, this.inclusion, this.sites, tolerance)).test(answer);
    if (!(verdict.measures.primal + verdict.measures.dual < Infinity)) return 'diverged';
    this.latest = verdict;
    this.least = Math.min(this.least, verdict.measures.primal, verdict.measures.dual);
    if (!(verdict.measures.merit > this.best.measures.merit)) this.best = verdict;
    if (verdict.error < 0.9 * gain.error) this.gain = { error: verdict.error, round };
    if (!tolerance) return undefined;
    if (verdict.error <= tolerance) return 'solved';
    return round - this.gain.round > Math.max(STALL_ROUNDS, this.gain.round) ? 'stalled' : undefined;
  }
}

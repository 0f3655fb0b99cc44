/**
 * Block activation at the grain of single coordinates. One iteration on the whole problem shows which coordinates
 * want to leave zero; the problem on the most violated of them is solved; and so on. Only the whole problem decides the status.
 * A piecewise affine problem is finished exactly on its last set, and after an update on the whole, from the last basis.
 */
import type { GraphPoint } from '../../engine/engine.js';
import { baseWeights } from '../../engine/probe.js';
import { problemFootprint } from '../../engine/problem.js';
import type { Block, Inclusion } from '../../inclusion/inclusion.js';
import type { Finish, Run } from '../../solver/finish.js';
import type { Settings } from '../../solver/options.js';
import { deferFactor } from '../../solver/plan-splitting.js';
import { allowsEarlyFinish } from '../../solver/plan.js';
import { type Ending, progressOf, type Status } from '../../solver/result.js';
import { type Runner, Session } from '../../solver/session.js';
import type { Origin } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import type { Watch } from '../../solver/watch.js';
import type { Arena } from '../../wasm/arena.js';
import { openFinish } from '../finish/index.js';
import { detectInfeasibility } from '../infeasibility/detect.js';
import {
  COLD_START_ITERATIONS,
  COMPLETE_SET_TOLERANCE_SHARE,
  INCOMPLETE_SET_TOLERANCE,
  LARGEST_SET_SHARE,
  LEAST_SET_GROWTH,
  LEAST_SET_GROWTH_SHARE,
  MOST_ROUND_ITERATIONS,
  MOST_SET_ROUNDS,
} from '../tuning.js';
import { gather, isZero, scatter } from '../../ir/vectors.js';
import { restrict, screenable } from './restrict.js';
import { FIRST_WHOLE_FINISH, MOST_FINISHED_ROUNDS } from './tuning.js';

interface Round {
  readonly arena: Arena;
  readonly session: Session;
  readonly sources: Int32Array;
  readonly tolerance: number;
  /** Until it has had its last attempt. */
  finish?: Finish;
}

export class WorkingSets implements Runner {
  iterations = 0;
  private readonly whole: Session;
  private round?: Round;
  private rounds = 0;
  /** The last round was solved to the fine tolerance. */
  private precise = false;
  /** Where the whole problem's latest iterations began. */
  private from: Float64Array;
  /** The whole problem's finish, and an attempt of it or of a round's. */
  private readonly finish: Finish;
  /** Pivots on the whole problem between rounds. It is apart, since each round restarts the other. */
  private readonly rival: Finish;
  private attempt?: Generator<undefined, void, void>;
  /** The last round's exact answer, and whether it has proved to be the whole problem's. */
  private answer?: Required<GraphPoint> & Pick<Round, 'sources'>;
  private exact = false;
  /** The whole problem has passed its test, and only the finish is left. */
  private solved = false;
  private finishes = 0;
  /** The rounds' rough nanoseconds. */
  private spent = 0;

  constructor(
    private readonly arena: Arena,
    inclusion: Inclusion,
    private readonly settings: Settings,
    origin: Origin,
    private blocks: Block[],
  ) {
    this.finish = openFinish(arena, inclusion);
    this.rival = openFinish(arena, inclusion);
    const stages = { detect: detectInfeasibility, finish: () => this.finish };
    this.whole = new Session(arena, inclusion, deferFactor(settings), origin, stages);
    this.from = origin.point;
  }

  restart(origin: Origin): void {
    this.whole.restart(origin);
    this.reset();
  }

  update(inclusion: Inclusion): void {
    const blocks = screenable(inclusion);
    this.whole.update(inclusion);
    this.blocks = blocks;
    this.reset();
    if (this.early && !this.finish.dueAt) this.attempt = this.finishWhole(this.finish, this.whole);
  }

  *run(watch: Watch, tolerance: number): Task<Status> {
    const { whole } = this;
    // A run that went on for long may have switched to a factorisation, which updates then keep.
    if (!whole.engine.previews) this.rounds = MOST_SET_ROUNDS;
    while (this.rounds < MOST_SET_ROUNDS && this.blocks.length && tolerance) {
      if (this.exact || (this.solved && (!this.attempt || watch.interruption()))) {
        this.solved = false;
        const first = +!this.iterations;
        this.iterations += first;
        watch.count(first, true, (iteration) => progressOf(whole.engine.inclusion, iteration, whole.engine.measure()));
        return 'solved';
      }
      const { round } = this;
      if (this.attempt && !watch.interruption()) {
        whole.engine.tolerance = tolerance;
        if (this.attempt.next().done) this.attempt = undefined;
        if (this.attempt) yield;
        continue;
      }
      const session = round?.session ?? whole;
      // Undo the iteration that tested an unfinished round at a limit, so that pausing does not change the iterates.
      if (!round && this.rounds && whole.iterations) whole.restart({ point: this.from });
      const before = session.iterations;
      let status = watch.limit();
      const limited = !!status;
      status ??= round ? this.advanceRound(round, watch.allowance) : this.advanceWhole(tolerance);
      const taken = session.iterations - before;
      if (limited && this.rounds) this.testUnfinished(round);
      this.iterations += taken;
      const { engine } = status ? whole : session;
      watch.count(taken, !!status, (iteration) => progressOf(engine.inclusion, iteration, engine.measure()));
      if (status) return status;
      if (round && !this.round) round.arena.release();
      yield;
    }
    const before = whole.iterations;
    const status = yield* whole.run(watch, tolerance);
    this.iterations += whole.iterations - before;
    return status;
  }

  ending(status: Status, iterations: number): Ending {
    return this.whole.ending(status, iterations);
  }

  /** Begins the next round. Where no coordinate is to be added, an iteration on the whole problem tests the point. */
  private advanceWhole(tolerance: number): Status | undefined {
    const { whole } = this;
    const { engine } = whole;
    const fresh = !engine.iterations;
    if (fresh && this.beginRound(engine.preview(), tolerance)) return undefined;
    const status = whole.advance(1, tolerance);
    if (fresh && this.extendAnswer()) return 'solved';
    this.solved = status === 'solved';
    if (this.solved) return void (this.attempt = this.finishWhole(this.finish, this.runSoFar(1), status));
    // At a cold start the multipliers take a few iterations to move any coordinate.
    if (status || this.rounds || engine.iterations > COLD_START_ITERATIONS) this.rounds = MOST_SET_ROUNDS;
    else if (!fresh) this.beginRound(engine.preview(), tolerance);
    return undefined;
  }

  /** A round that is to be finished exactly iterates only until the pieces can be guessed. */
  private advanceRound(round: Round, count: number): undefined {
    const { session, tolerance, finish } = round;
    const { spent } = session;
    const goal = finish ? Math.max(tolerance, INCOMPLETE_SET_TOLERANCE) : tolerance;
    const status = session.advance(Math.min(count, MOST_ROUND_ITERATIONS - session.iterations), goal);
    this.spent += session.spent - spent;
    if (!status && session.iterations < MOST_ROUND_ITERATIONS) return;
    if (status === 'solved' && finish) return void (this.attempt = this.finishRound(round, finish));
    if (status === 'solved') this.handBack(round);
    else this.rounds = MOST_SET_ROUNDS;
    this.round = undefined;
    // Many costly rounds are a sign of ill-conditioning, which pivoting does not mind.
    const iterations = Math.floor(this.spent / this.whole.engine.plan.cost);
    if (status === 'solved' && this.early && iterations >= Math.max(FIRST_WHOLE_FINISH, this.rival.dueAt)) {
      this.attempt = this.finishWhole(this.rival, this.runSoFar(iterations));
    }
  }

  private *finishRound(round: Round, finish: Finish): Generator<undefined, void, void> {
    round.finish = undefined;
    const finished = yield* finish.attempt(round.session, 'solved');
    if (!finished || !('answer' in finished)) return;
    this.handBack(round, finished.answer.point);
    this.answer = { ...finished.answer, sources: round.sources };
    this.round = undefined;
    round.arena.release();
  }

  private get early(): boolean {
    return allowsEarlyFinish(this.settings);
  }

  private runSoFar(iterations: number): Run {
    const { whole, spent } = this;
    return { engine: whole.engine, iterations, spent, position: () => whole.position() };
  }

  private *finishWhole(finish: Finish, run: Run, ended?: Status): Generator<undefined, void, void> {
    const finished = yield* finish.attempt(run, ended);
    this.exact = !!finished && 'answer' in finished && this.whole.engine.adoptExact(finished.answer);
  }

  /** Completes the last round's exact answer by the slopes of the other coordinates, if one iteration left those at zero. */
  private extendAnswer(): boolean {
    const { answer, from } = this;
    const { engine } = this.whole;
    if (!answer) return false;
    engine.measure();
    const { point, partner } = engine.answer();
    answer.sources.forEach((at, k) => ([point[at], partner[at]] = [0, answer.partner[k]]));
    return (this.exact = isZero(point) && engine.adoptExact({ point: from, partner }));
  }

  /** Tests an unfinished round's point on the whole problem, for a result at a limit. */
  private testUnfinished(round?: Round): void {
    if (round) this.handBack(round);
    if (!this.whole.iterations) this.whole.advance(1, 0);
  }

  private handBack({ session, sources }: Round, point = session.position().point): void {
    this.answer = undefined;
    this.from = new Float64Array(this.from.length);
    scatter(point, sources, this.from);
    this.whole.restart({ point: this.from });
  }

  /** Keeps each block's nonzeros, and adds the coordinates that the whole problem's step moved farthest. */
  private beginRound(point: Float64Array, tolerance: number): boolean {
    const { engine } = this.whole;
    const scales = baseWeights(engine);
    const picks = new Map<Block, Int32Array>();
    let [nonzeros, violations, crowded] = [0, 0, false];
    for (const block of this.blocks) {
      const { offset, size } = block;
      const kept: number[] = [];
      const violated: number[] = [];
      for (let j = 0; j < size; j++) {
        if (this.from[offset + j]) kept.push(j);
        else if (point[offset + j]) violated.push(j);
      }
      const room = Math.max(kept.length, LEAST_SET_GROWTH, Math.ceil(LEAST_SET_GROWTH_SHARE * size));
      const score = (j: number): number => point[offset + j] ** 2 * scales[offset + j];
      const least = violated.length > room ? Float64Array.from(violated, score).sort()[violated.length - room] : 0;
      const chosen = kept.concat(violated.filter((j) => score(j) >= least));
      picks.set(block, Int32Array.from(chosen.length ? chosen : [0]).sort());
      nonzeros += kept.length;
      violations += violated.length;
      crowded ||= violated.length > room;
    }
    if (!violations && (this.precise || !nonzeros)) return false;
    const { inclusion, sources } = restrict(engine.inclusion, picks);
    if (inclusion.n > LARGEST_SET_SHARE * engine.inclusion.n || 2 * problemFootprint(inclusion) > this.arena.room) {
      this.rounds = MOST_SET_ROUNDS;
      return false;
    }
    this.precise = !crowded;
    const arena = this.arena.child();
    const origin = { point: gather(engine.iterations ? point : this.from, sources) };
    const session = new Session(arena, inclusion, this.settings, origin);
    const finish =
      this.precise && this.early && this.finishes++ < MOST_FINISHED_ROUNDS ? openFinish(arena, inclusion) : undefined;
    this.round = {
      arena,
      session,
      sources,
      finish: finish?.dueAt === 0 ? finish : undefined,
      tolerance: crowded ? Math.max(INCOMPLETE_SET_TOLERANCE, tolerance) : COMPLETE_SET_TOLERANCE_SHARE * tolerance,
    };
    this.rounds++;
    return true;
  }

  private reset(): void {
    this.round?.arena.release();
    this.round = this.attempt = this.answer = undefined;
    this.precise = this.exact = this.solved = false;
    this.finishes = this.spent = 0;
    this.rival.restart(this.whole.engine.inclusion);
    this.iterations = this.rounds = 0;
    this.from = this.whole.position().point;
  }
}

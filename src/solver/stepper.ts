/** Advances an engine as the options ask: inside Wasm where it can, else an iteration at a time. */
import { Outcome } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import { type Block, blocksOf, type Inclusion } from '../inclusion/inclusion.js';
import { checkNumber } from '../input/check.js';
import { refuse, show } from '../input/error.js';
import { begin, evaluate, Intake, setSlack } from '../schedules/activation.js';
import { bindSchedule, type Chooser, everyBlock, type Lane } from '../schedules/schedule.js';
import { Selection } from '../schedules/selection.js';
import { RELAXATION } from './defaults.js';
import { RELAXATIONS, type Settings, type Stepping } from './options.js';
import { PlainSteps } from './steps.js';

export class Stepper implements Stepping {
  pending?: Promise<unknown>;
  protected readonly chooser: Chooser;
  /** Whether each block's activation passes through JavaScript. */
  protected blockwise: boolean;
  private readonly steps?: PlainSteps;
  /** Under `delay`, the latest lag of each block. */
  private readonly lags: number[] = [];
  private intake?: Intake;

  constructor(
    protected readonly engine: Engine,
    protected readonly settings: Settings,
  ) {
    const { inclusion } = engine;
    const { schedule, delay, relaxation = RELAXATION } = settings;
    if (engine.plan.plain) {
      this.steps = new PlainSteps(inclusion, settings);
      setSlack(engine, this.steps.slack);
      for (const block of blocksOf(inclusion)) engine.setStep(block, this.steps.of(block, 0));
    }
    if (typeof relaxation === 'number') engine.relaxation = relaxation;
    if (!schedule) this.chooser = everyBlock(engine);
    else this.chooser = 'kind' in schedule ? bindSchedule(schedule)(engine) : new Selection(inclusion.units, schedule);
    const varying = Object.values(settings.steps ?? {}).some((step) => typeof step === 'function');
    this.blockwise = !this.chooser.run || !!delay || (engine.plan.plain && varying);
  }

  get callsUser(): boolean {
    return this.blockwise || typeof this.settings.relaxation === 'function';
  }

  advance(count: number): OutcomeCode {
    const { engine, chooser } = this;
    if (chooser.run && !this.callsUser) return chooser.run(count);
    for (; count > 0; count--) {
      const n = engine.iterations;
      let outcome: OutcomeCode;
      if (chooser.run && !this.blockwise) {
        this.relax(n);
        outcome = chooser.run(1);
      } else {
        const lanes = chooser.at(n);
        this.open(lanes, n);
        outcome = this.close(chooser.due?.(n) ?? lanes, n);
      }
      if (outcome !== Outcome.Running) return outcome;
    }
    return Outcome.Running;
  }

  /** The first half of iteration `n`: these lanes read the state and start their resolvents. */
  protected open(lanes: readonly Lane[], n: number): void {
    const { engine, steps } = this;
    const { delay } = this.settings;
    if (delay) engine.remember();
    for (const { name, blocks } of lanes) {
      const lag = this.lag(name, n);
      for (const block of blocks) {
        if (steps) engine.setStep(block, steps.of(block, n - lag));
        if (delay) this.lags[block.index] = lag;
        begin(engine, block, lag);
        this.resolve(block);
      }
    }
  }

  protected resolve(block: Block): void {
    evaluate(this.engine, block);
  }

  /** The second half: takes in the results of these lanes, and moves the state. */
  protected close(lanes: readonly Lane[], n: number): OutcomeCode {
    const taken: Block[] = [];
    for (const { blocks } of lanes) for (const block of blocks) taken.push(block);
    this.relax(n);
    return (this.intake ??= new Intake(this.engine)).conclude(taken, this.lags);
  }

  private relax(n: number): void {
    const { relaxation } = this.settings;
    if (typeof relaxation === 'function')
      this.engine.relaxation = checkNumber(relaxation(n), `options.relaxation(${n})`, RELAXATIONS);
  }

  private lag(name: string, n: number): number {
    const { delay } = this.settings;
    if (!delay) return 0;
    const lag = delay.lag(name, n);
    if (Number.isInteger(lag) && lag >= 0 && lag <= delay.max) return Math.min(lag, n);
    return refuse(
      'options.delay.lag',
      `a whole number from 0 to the bound ${delay.max} for ${show(name)} at iteration ${n}`,
      lag,
    );
  }
}

export function createStepper(engine: Engine, settings: Settings): Stepping {
  return settings.stepper?.(engine, settings) ?? new Stepper(engine, settings);
}

/** Whether blocks are activated apart, which only the saddle method allows. */
export function activatesApart(inclusion: Inclusion, { schedule, delay, apart }: Settings): boolean {
  return !!(schedule || delay || apart) && inclusion.units.length > 0;
}

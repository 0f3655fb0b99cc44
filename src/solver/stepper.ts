/** Advances an engine as the options ask: inside Wasm where it can, else an iteration at a time. */
import { Outcome } from '../../build/bindings.js';
import { blocksOf, type Inclusion } from '../inclusion/inclusion.js';
import { checkNumber } from '../input/check.js';
import { refuse, show } from '../input/error.js';
import { Selection } from '../schedules/selection.js';
import type { Engine, OutcomeCode } from '../wasm/engine.js';
import { RELAXATION } from './defaults.js';
import { RELAXATIONS, type Settings } from './options.js';
import { PlainSteps } from './steps.js';

export class Stepper {
  /** Set when `advance` stopped early to wait for this. */
  pending?: Promise<unknown>;
  private readonly steps?: PlainSteps;
  private readonly selection?: Selection;
  /** Whether some option has a say in each block's activation. */
  private readonly blockwise: boolean;

  constructor(
    private readonly engine: Engine,
    private readonly settings: Settings,
  ) {
    const { inclusion } = engine;
    const { schedule, delay, relaxation = RELAXATION } = settings;
    if (engine.plan.plain) {
      this.steps = new PlainSteps(inclusion, settings);
      engine.slack = this.steps.slack;
      for (const block of blocksOf(inclusion)) engine.setStep(block, this.steps.of(block, 0));
    }
    if (typeof relaxation === 'number') engine.relaxation = relaxation;
    this.selection = schedule && new Selection(inclusion.units, schedule);
    const varying = Object.values(settings.steps ?? {}).some((step) => typeof step === 'function');
    this.blockwise = !!schedule || !!delay || (engine.plan.plain && varying);
  }

  /** Whether an iteration calls a function among the options. */
  get callsUser(): boolean {
    return this.blockwise || typeof this.settings.relaxation === 'function';
  }

  /** Takes at most `count` iterations. */
  advance(count: number): OutcomeCode {
    const { engine } = this;
    const { relaxation } = this.settings;
    if (!this.callsUser) return engine.run(count);
    for (; count > 0; count--) {
      const n = engine.iterations;
      if (typeof relaxation === 'function')
        engine.relaxation = checkNumber(relaxation(n), `options.relaxation(${n})`, RELAXATIONS);
      const outcome = this.blockwise ? this.iterate(n) : engine.run(1);
      if (outcome !== Outcome.Running) return outcome;
    }
    return Outcome.Running;
  }

  private iterate(n: number): OutcomeCode {
    const { engine, steps } = this;
    if (this.settings.delay) engine.remember();
    for (const { name, blocks } of this.selection?.at(n) ?? engine.inclusion.units) {
      const lag = this.lag(name, n);
      for (const block of blocks) {
        if (steps) engine.setStep(block, steps.of(block, n - lag));
        engine.activate(block, lag);
      }
    }
    return engine.conclude();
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

export function createStepper(engine: Engine, settings: Settings): Stepper {
  return new Stepper(engine, settings);
}

/** Whether blocks are activated apart, which only the parallel order allows. */
export function activatesApart(inclusion: Inclusion, { schedule, delay }: Settings): boolean {
  return !!(schedule || delay) && inclusion.units.length > 0;
}

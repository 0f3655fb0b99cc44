/** Steps as a blocking solve does, with any method, for as long as no resolvent returns a promise. */
import { Outcome } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import { isPromise } from '../input/data.js';
import type { Settings } from '../solver/options.js';
import { Stepper } from '../solver/stepper.js';
import { intercept } from './intercept.js';
import { checkAnswer, type Supervisor } from './supervisor.js';

/** Thrown at the first promise, so that the solve starts again with a stepper that can wait. */
export class Deferred extends Error {
  constructor(
    /** The index of the block whose call is still pending. */
    readonly index: number,
    /** Resolves when that call succeeds. A failure goes to the supervisor. */
    readonly answered: Promise<unknown>,
  ) {
    super('a resolvent returned a promise');
  }
}

export class DirectStepper extends Stepper {
  constructor(
    engine: Engine,
    settings: Settings,
    private readonly supervisor: Supervisor,
  ) {
    super(engine, settings);
    intercept(engine, ({ unit, index }, { call, field }, u, out, step) => {
      const caller = { block: unit.name, field };
      let result: unknown;
      try {
        result = call(u, out, step);
        if (!isPromise(result)) return void checkAnswer(result, out, u, field);
      } catch (cause) {
        supervisor.fail(caller, cause);
        throw cause;
      }
      const answer = Promise.resolve(result).then((value) => checkAnswer(value, out, u, field));
      answer.catch((cause) => supervisor.fail(caller, cause));
      throw new Deferred(index, answer);
    });
  }

  override advance(count: number): OutcomeCode {
    try {
      return super.advance(count);
    } catch (error) {
      if (this.supervisor.fault) return Outcome.Running;
      throw error;
    }
  }
}

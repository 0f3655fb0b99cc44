// What the driver asks of a method. A method is one function
//   (request: Request, engine: Engine) => bool
// on a record that extends `Engine`. It may ignore a request that has no meaning for it.
import { Engine } from './engine';

export const enum Request {
  /** Takes one iteration from the state, and sets `residual`. */
  Step,
  /** For a method that is `deferred`: moves the state by the last step, which the driver has accepted. */
  Advance,
  /** Writes its latest point to the candidate, with no effect on the run. */
  Read,
  /** Makes the candidate its state. */
  Load,
  /** Adapts the metric to the run so far. Returns whether that replaced the pending step. */
  Restart,
  /** Goes back to its state at the last restart. */
  Rewind,
  /** Follows a change of the weights. */
  TakeMetric,
}

export function ask(request: Request, engine: Engine): bool {
  return call_indirect<bool>(engine.code, request, engine);
}

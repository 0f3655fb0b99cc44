// Bùi and Combettes's saddle splitting. All active blocks read a state, possibly an old one, and the state moves by a
// projection on the half-space that their points define. It takes every problem.
import { copy } from '../../base/vector';
import { updatePrimalWeight } from '../../scaling/primal-weight';
import { commitWeights } from '../../scaling/weights';
import { Request } from '../../state/method';
import { boundRounding, multiplyCandidate } from '../points';
import { activateAll } from './activate';
import { project } from './project';
import { Saddle } from './record';

export function saddle(request: Request, engine: Saddle): bool {
  const candidate = engine.candidate;
  const size = engine.problem.size;
  if (request == Request.Step) {
    activateAll(engine);
    project(engine);
  } else if (request == Request.Read) {
    copy(candidate.point, engine.point, size);
    copy(candidate.partner, engine.partner, size);
    if (engine.decrement > 0) candidate.decrement = engine.decrement;
    multiplyCandidate(engine);
    boundRounding(engine, engine.used, 0);
  } else if (request == Request.Load) {
    engine.drift = -1;
    copy(engine.state, candidate.point, size);
    if (!engine.plain) copy(engine.metric.lastPrimal, candidate.point, size);
    if (engine.start) copy(engine.start, candidate.point, size);
  } else if (request == Request.Restart) {
    updatePrimalWeight(engine);
    commitWeights(engine);
  }
  return true;
}

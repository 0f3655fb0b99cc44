// Stands in for a method while the exact finish works alone, so that its answer has an engine to be tested in.
import { Engine } from '../state/engine';
import { Request } from '../state/method';

export function activeSet(_request: Request, _engine: Engine): bool {
  return true;
}

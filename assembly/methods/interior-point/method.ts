// A homogeneous interior-point method. It has no use for a starting point or a metric.
import { resumeFactorising, startFactorising } from '../../factor/factor';
import { Readiness } from '../../state/engine';
import { Request } from '../../state/method';
import { certify } from './certify';
import { measure } from './measure';
import { read } from './read';
import { Interior, Phase, Suspicion } from './record';
import { scaleUnit, start } from './start';
import { correct, move, predict } from './step';

/** Takes the next phase. Returns `Readiness.None` unless that ends an iteration. */
function proceed(engine: Interior): Readiness {
  const phase = engine.phase++;
  if (phase == Phase.Reset) {
    engine.age = -1;
    scaleUnit(engine);
  } else if (phase <= Phase.Factorising) {
    const factor = engine.factor;
    const done = phase == Phase.Factorise ? startFactorising(factor, engine.diagonal) : resumeFactorising(factor);
    engine.phase = done ? Phase.Predict : Phase.Factorising;
    engine.factorisations += i32(done);
    engine.remembered = 0;
    engine.careful = engine.refined;
  } else if (phase == Phase.Predict) {
    if (!++engine.age) {
      start(engine);
      measure(engine);
      engine.phase = Phase.Factorise;
    } else if (engine.suspicion == Suspicion.Infeasible && !engine.idle && certify(engine)) return Readiness.Exhausted;
    else predict(engine);
  } else if (phase == Phase.Correct) correct(engine);
  else {
    engine.phase = Phase.Factorise;
    return move(engine) ? measure(engine) : Readiness.Exhausted;
  }
  return Readiness.None;
}

function step(engine: Interior): void {
  if (engine.readiness == Readiness.Exhausted) return;
  let readiness: Readiness;
  do readiness = proceed(engine);
  while (!readiness && !engine.sliced);
  engine.paused = i32(!readiness);
  engine.readiness = readiness ? readiness : Readiness.Going;
  if (readiness != Readiness.Exhausted || engine.suspicion != Suspicion.Unbounded || engine.descending) return;
  // A direction of descent proves nothing without a feasible point, which a run without q now seeks.
  engine.descending = 1;
  engine.phase = Phase.Reset;
  engine.readiness = Readiness.Going;
}

export function interiorPoint(request: Request, engine: Interior): bool {
  if (request == Request.Step) step(engine);
  else if (request == Request.Read) read(engine);
  else if (request == Request.Load) {
    engine.phase = Phase.Reset;
    engine.descending = engine.refined = 0;
    engine.suspicion = Suspicion.None;
    engine.readiness = Readiness.Going;
  }
  return true;
}

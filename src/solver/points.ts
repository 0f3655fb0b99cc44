/** Which of a run's points is reported, and from which another run goes on. */
import type { Engine, Tested } from '../engine/engine.js';
import type { Ending, Status } from './result.js';
import type { Origin } from './start.js';

const INTERRUPTIONS: readonly Status[] = ['iteration-limit', 'time-limit', 'aborted'];
const UNTESTED = { primal: Infinity, dual: Infinity, gap: Infinity, objective: NaN, merit: Infinity, exact: false };

/** The engine's point, or the start where it has none that is finite. */
export function latestOf(engine: Engine, origin: Origin): Tested {
  const measures = engine.iterations ? engine.measure() : UNTESTED;
  if (measures.merit < Infinity) return { answer: engine.answer(), measures };
  const { point, partner = new Float64Array(point.length) } = origin;
  return { answer: { point: point.slice(), partner: partner.slice() }, measures: UNTESTED };
}

/** The best of `latest`, the points that the engine has tested, and the best of `earlier` methods. */
export function bestOf(engine: Engine, latest: Tested, earlier?: Tested): Tested {
  const best = earlier && earlier.measures.merit < latest.measures.merit ? earlier : latest;
  return engine.betterThan(best.measures.merit) ?? best;
}

export function pointsOf(
  engine: Engine,
  status: Status,
  origin: Origin,
  earlier?: Tested,
): Pick<Ending, 'answer' | 'measures' | 'resume' | 'state'> {
  const { plain, method } = engine.plan;
  const latest = latestOf(engine, origin);
  const finite = latest.measures.merit < Infinity;
  // The paper's iteration reports its own point for as long as that is finite.
  const own = status === 'solved' || (plain && finite);
  const { answer, measures } = own ? latest : bestOf(engine, latest, earlier);
  // A run that was only interrupted goes on from its latest point. From the best it might repeat itself for ever.
  const { point, partner } = finite && INTERRUPTIONS.includes(status) ? latest.answer : answer;
  const metric = engine.iterations ? !plain && !method.lean && engine.saveMetric() : origin.metric;
  const resume = Object.assign({ point, partner }, metric);
  return { answer, measures, resume, state: plain && own && finite ? engine.state() : undefined };
}

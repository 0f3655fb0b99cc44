// Douglas–Rachford splitting, which is ADMM, for factorised problems whose forward operators are all affine.
import { bytes, get, set } from '../../base/simd';
import { times } from '../../base/vector';
import { resolveBlock } from '../../problem/blocks';
import { Block, Trait } from '../../problem/inclusion';
import { Request } from '../../state/method';
import { accelerate } from '../anderson';
import { anchorAtCandidate, Factorised, restartAtCandidate, takeWeights } from '../factorised';
import { boundRounding, multiplyCandidate, readResolvents } from '../points';
import { lineSearch } from './line-search';
import { douglasRachfordStep } from './step';

/**
 * Where an output equals its anchor, the state holds digits of the operator's value that were rounded out of the
 * argument. Where all were, the value is on the graph only if a slightly larger push leaves the output there too.
 */
function recoverDigits(engine: Factorised, block: Block, values: usize): void {
  const anchor = engine.kkt.anchor;
  const state = engine.state;
  const output = engine.output;
  const weights = engine.metric.weights;
  const pushed = engine.scratch;
  const moved = engine.spare;
  const end = block.offset + bytes(block.size);
  let lost = false;
  for (let at = block.offset; at < end; at += 8) {
    const rest = get(anchor, at);
    set(pushed, at, rest + copysign(4e-16 * rest, get(state, at)));
    if (get(output, at) != rest) continue;
    if (get(values, at) != 0) set(values, at, get(state, at) * get(weights, at));
    else if (get(state, at) != 0) lost = true;
  }
  if (!lost) return;
  resolveBlock(engine.problem, block, moved, pushed, engine.metric.steps);
  for (let at = block.offset; at < end; at += 8) {
    const resting = get(output, at) == get(anchor, at) && get(moved, at) == get(anchor, at);
    if (resting) set(values, at, get(state, at) * get(weights, at));
  }
}

function readPoint(engine: Factorised): void {
  const problem = engine.problem;
  const candidate = engine.candidate;
  readResolvents(engine, engine.output);
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.resolvent || (block.has(Trait.Separable) && !block.has(Trait.External))) {
      recoverDigits(engine, block, index < problem.primalCount ? candidate.partner : candidate.point);
    }
  }
}

function startAtAnchor(engine: Factorised): void {
  times(engine.state, engine.metric.steps, engine.metric.lastDual, engine.problem.size);
}

export function douglasRachford(request: Request, engine: Factorised): bool {
  if (request == Request.Step) douglasRachfordStep(engine);
  else if (request == Request.Advance) {
    if (!lineSearch(engine)) accelerate(engine.anderson, engine.state, engine.move, engine.residual);
  } else if (request == Request.Read) {
    if (!engine.factorising) readPoint(engine);
    multiplyCandidate(engine);
    boundRounding(engine, engine.metric.steps, engine.kkt.anchor);
  } else if (request == Request.Load) {
    anchorAtCandidate(engine);
    startAtAnchor(engine);
  } else if (request == Request.Restart) {
    readPoint(engine);
    const changed = restartAtCandidate(engine);
    // The state is measured from the anchor, so it follows it. Under the same weights the last step still holds.
    startAtAnchor(engine);
    return changed;
  } else if (request == Request.TakeMetric) takeWeights(engine);
  return true;
}

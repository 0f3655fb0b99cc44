// A primal-dual method that only multiplies by L. Dual blocks read the primal blocks' new point, as in Chambolle and
// Pock's method, and the state then moves by a projection on a half-space, so no norm of L is needed.
import { bytes } from '../../base/simd';
import { copy } from '../../base/vector';
import { Product } from '../../linear/map';
import { couple } from '../../problem/blocks';
import { measureSecants } from '../../scaling/block-weights';
import { updatePrimalWeight } from '../../scaling/primal-weight';
import { commitWeights } from '../../scaling/weights';
import { Engine } from '../../state/engine';
import { Request } from '../../state/method';
import { accelerate } from '../anderson';
import { boundRounding, readResolvents } from '../points';
import { PrimalDual } from './record';
import { completeStencils, primalDualStep, takeStep } from './step';

function setAdjoint(engine: Engine): void {
  couple(engine.problem, Product.Adjoint, engine.state + bytes(engine.problem.size), engine.state);
}

function advance(engine: PrimalDual): void {
  const anderson = engine.anderson;
  if (anderson.memory) {
    takeStep(engine, engine.move);
    accelerate(anderson, engine.state, engine.move, engine.residual);
  } else if (engine.problem.forwardCount) takeStep(engine, engine.state);
  else engine.pending = engine.theta;
}

export function primalDual(request: Request, engine: PrimalDual): bool {
  const problem = engine.problem;
  const metric = engine.metric;
  const split = bytes(problem.n);
  if (request == Request.Step) {
    const theta = engine.pending;
    engine.pending = 0;
    primalDualStep(engine, theta);
  } else if (request == Request.Advance) advance(engine);
  else if (request == Request.Read) {
    completeStencils(engine);
    readResolvents(engine, engine.point);
    copy(engine.candidate.image + split, engine.cross + split, problem.m);
    boundRounding(engine, metric.steps, 0);
  } else if (request == Request.Load || request == Request.Rewind) {
    if (request == Request.Load) copy(metric.lastPrimal, engine.candidate.point, problem.size);
    copy(engine.state, metric.lastPrimal, problem.size);
    setAdjoint(engine);
  } else if (request == Request.Restart) {
    if (metric.lastDual) {
      completeStencils(engine);
      measureSecants(engine, engine.point, engine.output);
    }
    takeStep(engine, engine.state);
    setAdjoint(engine);
    updatePrimalWeight(engine);
    commitWeights(engine);
  } else if (engine.anderson.memory) {
    copy(engine.anderson.metric, metric.weights, problem.n);
    copy(engine.anderson.metric + split, metric.steps + split, problem.m);
  }
  return true;
}

// Two positively homogeneous functions, whose resolvents rest on one equation in one unknown.
// Slots: weight, the length of a block, scratch for a `BlockSearch`.
import { Kernel } from '../../base/kernel';
import { bytes, get, set } from '../../base/simd';
import { euclidean, indicator } from '../common';
import { exp, log } from '../elementary';
import { Task } from '../operator';
import { findRoot, positiveRoot } from '../roots';

@unmanaged
class BlockSearch {
  out: usize;
  u: usize;
  steps: usize;
  end: usize;
}

/** With μ = weight·mean/n, each coordinate of the resolvent solves x² = u·x + step·μ. */
function meanResidual(mu: f64, data: usize, weight: f64): f64 {
  const block = changetype<BlockSearch>(data);
  for (let at: usize = 0; at < block.end; at += 8)
    set(block.out, at, positiveRoot(get(block.u, at), sqrt(get(block.steps, at)) * sqrt(mu)));
  return log((mu * <f64>(block.end >> 3)) / weight) - meanLog(block.out, block.end);
}

function meanLog(u: usize, end: usize): f64 {
  let result: f64 = 0;
  for (let at: usize = 0; at < end; at += 8) result += log(get(u, at));
  return result / <f64>(end >> 3);
}

function geometricBlock(task: Task, block: BlockSearch, weight: f64): f64 {
  const data = changetype<usize>(block);
  if (task == Task.Resolve) {
    const mu = findRoot(meanResidual, data, weight, 1e-250, 1e250);
    return meanResidual(mu < 2e-250 ? 0 : mu, data, weight);
  }
  const mean = exp(meanLog(block.u, block.end));
  return mean == mean ? -weight * mean : Infinity;
}

/** Given t, the resolvent has z = u·t/(t + 2·weight·step), and t − u₀ = weight·step₀·‖z/t‖². */
function ratioResidual(t: f64, data: usize, weight: f64): f64 {
  const block = changetype<BlockSearch>(data);
  const root = sqrt(weight * get(block.steps, 0));
  let pull: f64 = 0;
  set(block.out, 0, t);
  for (let at: usize = 8; at < block.end; at += 8) {
    const ratio = get(block.u, at) / (t + 2 * weight * get(block.steps, at));
    set(block.out, at, ratio * t);
    pull += ratio * root * (ratio * root);
  }
  return t - get(block.u, 0) - pull;
}

function ratioBlock(task: Task, block: BlockSearch, weight: f64): f64 {
  const data = changetype<usize>(block);
  const t = get(block.u, 0);
  if (task == Task.Resolve) {
    if (ratioResidual(max(t, 0), data, weight) < 0)
      ratioResidual(findRoot(ratioResidual, data, weight, max(t, 0), 1e300), data, weight);
    return 0;
  }
  const length = euclidean(block.u + 8, <i32>(block.end >> 3) - 1);
  return t > 0 ? weight * length * (length / t) : indicator(max(length, -t), 0);
}

function eachBlock(
  task: Task,
  op: Kernel,
  out: usize,
  u: usize,
  steps: usize,
  rule: (task: Task, block: BlockSearch, weight: f64) => f64,
): f64 {
  const block = changetype<BlockSearch>(op.pointer(2));
  block.end = bytes(<i32>op.number(1));
  let result: f64 = 0;
  for (let at: usize = 0; task != Task.Pool && at < bytes(op.size); at += block.end) {
    block.out = out + at;
    block.u = u + at;
    block.steps = steps + at;
    result += rule(task, block, op.number(0));
  }
  return task == Task.Value ? result : 0;
}

/** −weight·(Π u)^(1/n) on u ≥ 0, summed over the blocks. */
export function geometricMean(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return eachBlock(task, op, out, u, steps, geometricBlock);
}

/** weight·‖z‖²/t, summed over the blocks (t, …z). */
export function quadraticOverLinear(task: Task, op: Kernel, out: usize, u: usize, steps: usize): f64 {
  return eachBlock(task, op, out, u, steps, ratioBlock);
}

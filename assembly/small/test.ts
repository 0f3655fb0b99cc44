// The termination test on a small dense program. Its records are written here, where that takes no time to speak of.
import { Kernel } from '../base/kernel';
import { bytes, get, set } from '../base/simd';
import { clear, fill } from '../base/vector';
import { dense, denseApply } from '../linear/dense';
import { Block, Forward, Inclusion, Link, Trait } from '../problem/inclusion';
import { affine } from '../resolvents/affine';
import { Candidate, CURVED, Scales, Side, Termination } from '../state/termination';
import { measureErrors } from '../termination/errors';
import { measureResiduals } from '../termination/residuals';
import { Small } from './record';

/** Hands out the room at `records`, whose first word is the number of bytes taken. */
function take(work: Small, size: usize): usize {
  const taken = load<usize>(work.records);
  store<usize>(work.records, taken + ((size + 7) & ~7));
  return work.records + 8 + taken;
}

function create<T>(work: Small): T {
  return changetype<T>(take(work, offsetof<T>()));
}

/** A kernel with up to three slots, which all hold addresses. */
function kernelOf(work: Small, code: u32, rows: i32, a: usize, b: usize, c: usize): Kernel {
  const kernel = changetype<Kernel>(take(work, offsetof<Kernel>() + 24));
  kernel.code = code;
  kernel.size = rows;
  kernel.cols = work.n;
  store<usize>(kernel.slot(0), a);
  store<usize>(kernel.slot(1), b);
  store<usize>(kernel.slot(2), c);
  return kernel;
}

/** Two boxes linked by A. The test never calls an indicator's kernel. */
function inclusionOf(work: Small, zeros: usize): Inclusion {
  const problem = create<Inclusion>(work);
  problem.n = work.n;
  problem.m = work.m;
  problem.blocks = take(work, 2 * offsetof<Block>());
  problem.primalCount = problem.minimisation = 1;
  problem.blockCount = 2;
  problem.sharingId = -1;
  problem.constant = work.constant;
  problem.scratch = work.valueSteps;
  const map = kernelOf(work, dense.index, work.m, work.matrix, 0, 0);
  for (let index = 0; index < 2; index++) {
    const block = problem.block(index);
    block.offset = index ? work.split : 0;
    block.size = index ? work.m : work.n;
    block.traits = (1 << Trait.Indicator) | (1 << Trait.Separable);
    block.links = take(work, offsetof<Link>());
    block.linkCount = 1;
    block.link(0).map = map;
    block.link(0).offset = work.split - block.offset;
  }
  if (!work.hessian) return problem;
  problem.forwards = take(work, offsetof<Forward>());
  problem.forwardCount = 1;
  const matrix = kernelOf(work, dense.index, work.n, work.hessian, 0, 0);
  problem.forward(0).matrix = matrix;
  problem.forward(0).op = kernelOf(work, affine.index, work.n, zeros, changetype<usize>(matrix), work.valueSteps);
  return problem;
}

/** Tests the candidate as an exact answer, in the vectors that the check has done with. */
export function testSmall(work: Small, tolerance: f64): Termination {
  const size = work.n + work.m;
  store<usize>(work.records, 0);
  const scales = create<Scales>(work);
  scales.base = work.first;
  scales.curvature = work.second;
  scales.slopes = work.gradient;
  scales.primalShare = scales.dualShare = scales.dataRatio = 1;
  for (let at: usize = 0; at < bytes(size); at += 8) set(scales.base, at, get(work.scales, at) * get(work.scales, at));
  clear(scales.curvature, size);
  fill(scales.slopes, CURVED, size);
  const test = create<Termination>(work);
  test.tolerance = tolerance;
  test.residuals = work.values;
  test.terms = work.valuesLow;
  test.scratch = work.multipliers;
  test.primalSide = create<Side>(work);
  test.dualSide = create<Side>(work);
  const candidate = create<Candidate>(work);
  candidate.point = work.point;
  candidate.partner = work.partner;
  candidate.image = work.excesses;
  candidate.decrement = -1;
  candidate.exact = 1;
  clear(candidate.image, size);
  denseApply(work.matrix, work.m, work.n, candidate.image + work.split, work.point);
  const problem = inclusionOf(work, scales.curvature);
  measureResiduals(problem, scales, candidate, test);
  measureErrors(problem, scales, candidate, test);
  return test;
}

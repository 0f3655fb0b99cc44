// The sizes of the data against which the termination test limits the size of a row, all under the base weights.
import { bytes, get } from '../base/simd';
import { Inclusion, Trait } from '../problem/inclusion';
import { Candidate, Scales, Side, Termination } from '../state/termination';
import { DATA_NOISE, SIZE_SPAN } from '../state/tuning';

/** The largest bound that a multiplier presses on, under the base weights. A bound that is not active is no datum. */
function largestActiveBound(problem: Inclusion, scales: Scales, candidate: Candidate): f64 {
  let largest: f64 = 0;
  for (let index = 0; index < problem.blockCount; index++) {
    const block = problem.block(index);
    if (!block.has(Trait.Indicator) || !block.has(Trait.Separable)) continue;
    const values = index < problem.primalCount ? candidate.point : candidate.partner;
    const multipliers = index < problem.primalCount ? candidate.partner : candidate.point;
    for (let at = block.offset, end = at + bytes(block.size); at < end; at += 8) {
      const square = get(values, at) * get(values, at) * get(scales.base, at);
      if (square > largest && get(multipliers, at) != 0) largest = square;
    }
  }
  return sqrt(largest);
}

function setSide(side: Side, data: f64, typical: f64): void {
  side.data = data;
  // The small data may be noise, or the large ones outliers. Noise is small beside the products too.
  side.typical = typical > DATA_NOISE * side.product ? typical : side.product;
  // Without data on this side, only the point itself has a size.
  side.floor = (data > 0 ? side.typical : side.product) / SIZE_SPAN;
}

/** Completes both sides of `test`, after `measureResiduals`. */
export function measureSides(problem: Inclusion, scales: Scales, candidate: Candidate, test: Termination): void {
  const primal = scales.primalReference;
  const bound = largestActiveBound(problem, scales, candidate);
  setSide(test.primalSide, max(primal, bound), primal * scales.primalShare);
  // Dual values that only tend to zero, as those of e⁻ˣ do, are no sign of a solution, so they get no size from the data.
  const fading = scales.zeroFree || (test.forced && test.primalSide.largest > primal / SIZE_SPAN);
  const dual = fading ? 0 : scales.dualReference;
  setSide(test.dualSide, dual, dual * scales.dualShare);
}

// One thread's share of a job. Shares write to disjoint coordinates, each by the operations of a single thread.
import { Kernel } from '../base/kernel';
import { Offer } from '../base/offer';
import { clear } from '../base/vector';
import { Elimination } from '../factor/panel';
import { updateStrips } from '../factor/update';
import { multiplyPart } from '../linear/part';
import { addForwardsAlone, gather, resolveBlock } from './blocks';
import { Inclusion } from './inclusion';

/** Items `first` up to `end` of a job; of a product or an update, part `first` of `end`. */
export function runShare(
  job: Offer,
  record: usize,
  first: i32,
  end: i32,
  mode: i32,
  out: usize,
  u: usize,
  steps: usize,
): void {
  const problem = changetype<Inclusion>(record);
  if (job == Offer.Multiply) multiplyPart(mode, changetype<Kernel>(record), out, u, first, end);
  else if (job == Offer.Update) updateStrips(changetype<Elimination>(record), first, end);
  else if (job == Offer.Forwards) addForwardsAlone(problem, first, end, mode, out, u);
  else {
    for (let index = first; index < end; index++) {
      const block = problem.block(index);
      if (job == Offer.Resolve) resolveBlock(problem, block, out, u, steps);
      else {
        clear(out + block.offset, block.size);
        gather(block, mode, out, u);
      }
    }
  }
}

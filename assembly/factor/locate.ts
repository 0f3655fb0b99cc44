// Where the entries of K lie in a sparse factor.
import { bytes, int } from '../base/simd';
import { Entries } from './entries';
import { Panel, Sparse } from './panel';

/** Replaces the column of each entry by its address in the factor. False when one has no place there. */
export function locateEntries(work: Sparse, entries: Entries): bool {
  for (let e = 0; e < entries.count; e++) {
    const at = locate(work, int(entries.rows, e) << 3, int(entries.cols, e) << 3);
    if (!at) return false;
    store<usize>(entries.cols + 4 * e, at);
  }
  work.entries = entries;
  return true;
}

/** Lists the entry that each pair of rows of a listed column updates. */
export function locateTargets(work: Sparse): void {
  for (let at = work.panels, target = work.targets; at < work.panelsEnd; at += offsetof<Panel>()) {
    const panel = changetype<Panel>(at);
    for (let i = 2; panel.listed && i < panel.height; i++) {
      for (let j = 1; j < i; j++, target += 4) store<usize>(target, locate(work, panel.label(i), panel.label(j)));
    }
  }
}

function locate(work: Sparse, i: usize, j: usize): usize {
  const column = work.rank(i) < work.rank(j) ? i : j;
  if (i == j) return work.diagonal(column);
  const row = i ^ j ^ column;
  const rank = work.rank(row);
  const panel = work.owner(column);
  const first = work.rank(panel.label(0));
  // The panel's own rows come first, in order. The others are searched.
  let found = min(rank - first, panel.width - 1);
  for (let left = rank - first < panel.width ? 1 : panel.height - found; left > 1; left -= left >> 1) {
    const middle = found + (left >> 1);
    found = select(middle, found, work.rank(panel.label(middle)) <= rank);
  }
  const top = max(work.rank(column) - first, panel.top());
  return panel.label(found) == row && found > top ? work.diagonal(column) + bytes(found - top) : 0;
}

// Sparse LDLᵀ, left-looking by panels. A panel of one column takes a scalar path, and a wider one the dense kernels.
import { bytes, get, int, set } from '../base/simd';
import { clear } from '../base/vector';
import { Job } from './factor';
import { Panel, Sparse } from './panel';
import { divideEntry, factorPanel, firstAttempt, takePivot, tryAgain, updateFrom } from './pivot';
import { SweepLink, LONGEST, solveSparse } from './sweep';
import { subtractScattered } from './update';

/** Queues `panel` at the owner of its row `cursor`. A single column has nothing left to give to its last row. */
function enqueue(work: Sparse, panel: Panel, cursor: i32): void {
  if (cursor + i32(panel.width == 1) >= panel.height) return;
  const owner = work.owner(panel.label(cursor));
  panel.cursor = cursor;
  panel.next = owner.queue;
  owner.queue = changetype<usize>(panel);
}

/** Applies the updates of the panels that wait for `panel`. */
function drainQueue(work: Sparse, panel: Panel): void {
  let waiting = panel.queue;
  panel.queue = 0;
  do {
    const source = changetype<Panel>(waiting);
    const first = source.cursor;
    let row = first;
    do {
      if (source.width == 1) {
        const entry = source.values + bytes(row);
        const factor = load<f64>(entry) * load<f64>(source.pivots);
        const origin = work.origin(source.label(row));
        subtractScattered(work, origin, source.rows + 4 * row + 4, source.height - row - 1, factor, entry + 8);
      }
    } while (++row < source.height && work.owner(source.label(row)) == panel);
    if (source.width > 1) updateFrom(work, source, 0, source.width, first, row - first);
    waiting = source.next;
    enqueue(work, source, row);
  } while (waiting);
}

/** Finishes a single column and lists its links, if short. It updates later diagonal entries at once, which saves queueing. */
function factorColumn(work: Sparse, panel: Panel): void {
  const inverse = takePivot(work, panel, 0, panel.values);
  let at = work.linksEnd;
  for (let i = 1; i < panel.height; i++) {
    const row = panel.label(i);
    const entry = panel.values + bytes(i);
    const term = divideEntry(work, entry, row, inverse);
    store<f64>(work.diagonal(row), load<f64>(work.diagonal(row)) - term);
    if (panel.height > LONGEST) continue;
    const link = changetype<SweepLink>(at);
    at += offsetof<SweepLink>();
    link.row = row;
    link.column = panel.label(0);
    link.value = load<f64>(entry);
  }
  work.linksEnd = at;
}

function formPanel(work: Sparse, panel: Panel): void {
  if (panel.queue || panel.width > 1) work.focus(panel);
  if (panel.queue) drainQueue(work, panel);
  if (panel.width == 1) factorColumn(work, panel);
  else factorPanel(work, panel);
  if (panel.width > 1 || panel.height > LONGEST) {
    panel.links = work.linksEnd;
    store<Panel>(work.largeEnd, panel);
    work.largeEnd += 4;
  }
  enqueue(work, panel, panel.width);
}

function factoriseSparse(work: Sparse, shifts: usize): void {
  const entries = work.entries;
  clear(work.values, work.valueCount);
  for (let e = 0; e < entries.count; e++) {
    const at = <usize>int(entries.cols, e);
    store<f64>(at, load<f64>(at) + get(entries.values, bytes(e)));
  }
  for (let label: usize = 0; label < bytes(work.size); label += 8) {
    const value = load<f64>(work.diagonal(label)) + work.sign(label) * get(shifts, label);
    store<f64>(work.diagonal(label), value);
    set(work.magnitudes, label, abs(value));
  }
  work.linksEnd = work.links;
  work.largeEnd = work.large;
  for (let at = work.panels; at < work.panelsEnd; at += offsetof<Panel>()) formPanel(work, changetype<Panel>(at));
}

export function sparse(job: Job, work: Sparse, vector: usize): i32 {
  if (job == Job.Solve) solveSparse(work, vector);
  else {
    firstAttempt(work, vector);
    do factoriseSparse(work, vector);
    while (tryAgain(work));
  }
  return work.repaired;
}

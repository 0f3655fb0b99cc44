// Sparse LDLᵀ, left-looking by panels. A panel of one column takes a scalar path, and a wider one the dense kernels.
import { bytes, get, int, set } from '../base/simd';
import { clear } from '../base/vector';
import { Job } from './factor';
import { Panel, Sparse } from './panel';
import { divideEntry, factorPanel, takePivot, updateFrom } from './pivot';
import { SweepLink, solveSparse } from './sweep';
import { LONGEST, SCALAR_WORK, TALLEST_LISTED } from './tuning';
import { subtractScattered } from './update';

/** Queues `panel` at the owner of its row `cursor`. A single column has nothing left to give to its last row. */
function enqueue(work: Sparse, panel: Panel, cursor: i32): void {
  if (cursor + i32(panel.width == 1) >= panel.height) return;
  const owner = work.owner(panel.label(cursor));
  panel.cursor = cursor;
  panel.next = owner.queue;
  owner.queue = changetype<usize>(panel);
}

/** Applies the updates of the panels that wait for `panel`. Returns false if the budget ran out first. */
function drainQueue(work: Sparse, panel: Panel): bool {
  while (panel.queue) {
    if (work.budget < 0) return false;
    const source = changetype<Panel>(panel.queue);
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
    if (source.width == 1) work.budget -= <f64>(SCALAR_WORK * (row - first)) * (source.height - first);
    else if (!updateFrom(work, source, 0, source.width, first, row - first)) return false;
    panel.queue = source.next;
    enqueue(work, source, row);
  }
  return true;
}

/**
 * Finishes a single column and lists its links, if short. It updates later diagonal entries at once, which saves
 * queueing, and if it is listed the other entries too.
 */
function factorColumn(work: Sparse, panel: Panel): void {
  const values = panel.values;
  const height = panel.height;
  const inverse = takePivot(work, panel, 0, values);
  let at = work.linksEnd;
  let target = work.target;
  for (let i = 1; i < height; i++) {
    const row = panel.label(i);
    const entry = values + bytes(i);
    const undivided = load<f64>(entry);
    for (let above = values + 8; height <= TALLEST_LISTED && above < entry; above += 8, target += 4) {
      const to = load<usize>(target);
      store<f64>(to, load<f64>(to) - undivided * load<f64>(above));
    }
    const term = divideEntry(work, entry, row, inverse);
    store<f64>(work.diagonal(row), load<f64>(work.diagonal(row)) - term);
    if (height > LONGEST) continue;
    const link = changetype<SweepLink>(at);
    at += offsetof<SweepLink>();
    link.row = row;
    link.column = panel.label(0);
    link.value = load<f64>(entry);
  }
  work.linksEnd = at;
  work.target = target;
}

/** Returns false if the budget ran out first. */
function formPanel(work: Sparse, panel: Panel): bool {
  if (panel.queue || panel.width > 1) work.focus(panel);
  if (panel.queue && !drainQueue(work, panel)) return false;
  if (panel.width == 1) factorColumn(work, panel);
  else if (!factorPanel(work, panel)) return false;
  work.column = 0;
  if (panel.width > 1 || panel.height > LONGEST) {
    panel.links = work.linksEnd;
    store<Panel>(work.largeEnd, panel);
    work.largeEnd += 4;
  }
  if (!panel.listed) enqueue(work, panel, panel.width);
  return true;
}

function assemble(work: Sparse): void {
  // An unfinished attempt leaves panels waiting.
  for (let at = work.current; at && at < work.panelsEnd; at += offsetof<Panel>()) changetype<Panel>(at).queue = 0;
  const entries = work.entries;
  clear(work.values, work.valueCount);
  for (let e = 0; e < entries.count; e++) {
    const at = <usize>int(entries.cols, e);
    store<f64>(at, load<f64>(at) + get(entries.values, bytes(e)));
  }
  for (let label: usize = 0; label < bytes(work.size); label += 8) {
    const value = load<f64>(work.diagonal(label)) + work.sign(label) * get(work.shifts, label);
    store<f64>(work.diagonal(label), value);
    set(work.magnitudes, label, abs(value));
  }
  work.linksEnd = work.links;
  work.largeEnd = work.large;
  work.current = work.panels;
  work.target = work.targets;
}

function formPanels(work: Sparse): bool {
  for (; work.current < work.panelsEnd; work.current += offsetof<Panel>()) {
    const panel = changetype<Panel>(work.current);
    if (work.budget < 0 || !formPanel(work, panel)) return false;
    work.budget -= 4 * SCALAR_WORK * (panel.height + 4);
  }
  return true;
}

export function sparse(job: Job, work: Sparse, vector: usize): bool {
  if (job == Job.Proceed) return formPanels(work);
  if (job == Job.Solve) solveSparse(work, vector);
  else assemble(work);
  return true;
}

// LU factors of the basis, on the rows and columns of the coordinates whose z is unknown. Short columns are eliminated
// first, in Markowitz's order with threshold pivoting. Long ones then pass through those steps one by one, and are
// eliminated by Gauss–Jordan steps with partial pivoting.
//
// A dependent column is pinned. Since the matrix is monotone, the rows of the other columns are then independent too.
import { bytes, get, int, set } from '../base/simd';
import { clear } from '../base/vector';
import { placeOf } from '../linear/line';
import { applyEtas, collect, pack, roomFor } from './lines';
import { Cell, Eta, Pause, Pivoting, Slot } from './record';
import { diagonalOf, gainOf, pinDown } from './segments';
import { CANCELLED, DENSE_COUNT, PIVOT_THRESHOLD } from './tuning';

const NO_CELL = changetype<Cell>(0);

function enlist(work: Pivoting, column: Slot): void {
  const key = column.columnCount + (column.sparse ? 0 : work.slotCount + 1);
  const link = work.lists + 4 * key;
  const next = load<Slot>(link);
  column.link = link;
  column.next = next;
  if (next) next.link = changetype<usize>(column) + offsetof<Slot>('next');
  store<Slot>(link, column);
  work.shortest = min(work.shortest, key);
}

function delist(column: Slot): void {
  const next = column.next;
  store<Slot>(column.link, next);
  if (next) next.link = column.link;
}

function noteSingle(work: Pivoting, row: Slot): void {
  if (row.rowCount != 1 || row.stacked) return;
  row.stacked = 1;
  row.below = work.singles;
  work.singles = row;
}

function addCell(work: Pivoting, row: Slot, column: Slot, value: f64): void {
  const cell = changetype<Cell>(work.take(offsetof<Cell>()));
  cell.value = value;
  cell.row = row;
  cell.column = column;
  cell.down = column.columnCells;
  cell.across = row.rowCells;
  column.columnCells = row.rowCells = row.mark = cell;
  column.columnCount++;
  row.rowCount++;
}

/** Adds to an entry of a column whose rows are marked. */
function addEntry(work: Pivoting, row: Slot, column: Slot, change: f64): void {
  const cell = row.mark;
  if (!cell || cell.column != column) return addCell(work, row, column, change);
  const sum = cell.value + change;
  cell.value = abs(sum) > CANCELLED * abs(change) ? sum : 0;
}

/** Takes a column out of the sparse matrix. */
function retire(work: Pivoting, column: Slot): void {
  column.sparse = 0;
  for (let cell = column.columnCells; cell; cell = cell.down) {
    cell.row.rowCount--;
    noteSingle(work, cell.row);
  }
}

function isLong(work: Pivoting, column: Slot): bool {
  return column.columnCount > DENSE_COUNT + work.remaining / 10;
}

/** Collects a column's entries in the rows of the factor. A row may come more than once. */
function gatherColumn(work: Pivoting, column: Slot): void {
  const diagonal = diagonalOf(work, column.at);
  if (diagonal != 0) collect(work, column.local, diagonal);
  for (let line = work.coordinate(column.at).lines; line; line = line.next) {
    if (line.count > work.slotCount && !line.indices) {
      for (let local: usize = 0; local < bytes(work.slotCount); local += 8) {
        const at = work.slot(local).at - line.first;
        if (at < bytes(line.count) && get(line.values, at) != 0)
          collect(work, local, column.gain * get(line.values, at));
      }
    } else {
      for (let k = 0; k < line.count; k++) {
        const row = work.coordinate(placeOf(line, k)).slot;
        const value = get(line.values, bytes(k));
        if (row && value != 0) collect(work, row.local, column.gain * value);
      }
    }
    work.spent += 3 * min(line.count, work.slotCount);
  }
}

function countRow(work: Pivoting, row: Slot, change: i32): void {
  if (row.at < work.split) work.primalRows += change;
  else work.dualRows += change;
}

/** False if every row in which a column can have an entry has been pivoted on, so that it must be dependent. */
function hasRowLeft(work: Pivoting, column: Slot): bool {
  return !work.bipartite || (column.at < work.split ? work.dualRows : work.primalRows) > 0;
}

/** Starts a factorisation, and returns the number of its rows. `prepareSlots` must follow, with zeroed room for them. */
export function countUnknowns(work: Pivoting): i32 {
  let count = 0;
  for (let at: usize = 0; at < work.end; at += 8) count += i32(gainOf(work, at) != 0);
  return (work.slotCount = work.remaining = count);
}

export function prepareSlots(work: Pivoting): void {
  work.primalRows = work.dualRows = 0;
  for (let at: usize = 0, local: usize = 0; at < work.end; at += 8) {
    const own = work.coordinate(at);
    const gain = gainOf(work, at);
    own.slot = changetype<Slot>(0);
    if (gain == 0) continue;
    const slot = (own.slot = work.slot(local));
    slot.at = at;
    slot.local = local;
    slot.gain = gain;
    slot.scale = own.scale;
    store<usize>(work.places + local, at);
    set(work.inverses, local, 1);
    countRow(work, slot, 1);
    local += 8;
  }
  work.forwardEnd = work.forward;
  work.backward = work.updates = work.updatesEnd = work.forward + 2 * work.slotCount * offsetof<Eta>();
  work.singles = changetype<Slot>(0);
  work.dependent = work.shortest = work.loaded = 0;
  work.overhead = 0;
  work.spent += 2 * work.end;
}

function loadColumn(work: Pivoting, column: Slot): bool {
  gatherColumn(work, column);
  const count = work.packed;
  work.packed = 0;
  column.columnCount = min(count, work.slotCount);
  if (!isLong(work, column)) {
    if (!work.has(count * offsetof<Cell>())) return false;
    column.columnCount = 0;
    column.sparse = 1;
    for (let k = 0; k < count; k++)
      addEntry(work, work.slot(bytes(int(work.packedIndices, k))), column, get(work.packedValues, bytes(k)));
    work.spent += 10 * count;
  }
  enlist(work, column);
  return true;
}

/** The entry of a sparse column with the shortest row, among those that are large enough. Null if it is dependent. */
function choosePivot(work: Pivoting, column: Slot): Cell {
  let largest: f64 = 0;
  for (let cell = column.columnCells; cell; cell = cell.down)
    if (!cell.row.phase) largest = max(largest, abs(cell.value) * cell.row.scale);
  work.spent += 8 * column.columnCount;
  if (!(largest > work.leastPivot * work.coordinate(column.at).unit)) return NO_CELL;
  let best = NO_CELL;
  let least: f64 = Infinity;
  for (let cell = column.columnCells; cell; cell = cell.down) {
    const share = (abs(cell.value) * cell.row.scale) / largest;
    if (cell.row.phase || share < PIVOT_THRESHOLD || cell.row.rowCount - share >= least) continue;
    least = cell.row.rowCount - share;
    best = cell;
  }
  return best;
}

/** A pivot that causes no fill, because it is alone in its row. */
function singlePivot(work: Pivoting): Cell {
  for (let row = work.singles; row; row = work.singles) {
    work.singles = row.below;
    row.stacked = 0;
    for (let cell = row.rowCells; cell && row.rowCount == 1 && !row.phase; cell = cell.across) {
      const pivot = cell.column.sparse ? choosePivot(work, cell.column) : NO_CELL;
      if (pivot && pivot.row.rowCount == 1) return pivot;
    }
  }
  return NO_CELL;
}

/** Stores the collected entries as the column of U that goes with a pivot row. */
function packUpper(work: Pivoting, column: Slot, row: Slot): void {
  store<usize>(work.places + column.local, row.local, 4);
  if (work.packed) pack(work, (work.backward -= offsetof<Eta>()), row.local, 1);
}

function packLower(work: Pivoting, row: Slot, inverse: f64): void {
  pack(work, work.forwardEnd, row.local, inverse);
  work.forwardEnd += offsetof<Eta>();
}

/** Marks the rows of a column's cells, and sets aside those that elimination has done with. Returns how many it saw. */
function markRows(column: Slot): i32 {
  let count = 0;
  let link = changetype<usize>(column) + offsetof<Slot>('columnCells');
  for (let cell = column.columnCells; cell; cell = load<Cell>(link), count++) {
    if (cell.row.phase) {
      store<Cell>(link, cell.down);
      cell.down = column.upperCells;
      column.upperCells = cell;
    } else {
      cell.row.mark = cell;
      link = changetype<usize>(cell) + offsetof<Cell>('down');
    }
  }
  return count;
}

function collectUpper(work: Pivoting, cell: Cell): void {
  for (; cell; cell = cell.down) {
    const local = cell.row.local;
    if (cell.row.phase && cell.value != 0) collect(work, local, cell.value * get(work.inverses, local));
  }
}

function eliminateSparse(work: Pivoting, pivot: Cell): void {
  const row = pivot.row;
  const column = pivot.column;
  retire(work, column);
  collectUpper(work, column.columnCells);
  collectUpper(work, column.upperCells);
  packUpper(work, column, row);
  row.phase = 1;
  countRow(work, row, -1);
  set(work.inverses, row.local, 1 / pivot.value);
  for (let cell = column.columnCells; cell; cell = cell.down)
    if (!cell.row.phase && cell.value != 0) collect(work, cell.row.local, cell.value / pivot.value);
  const count = work.packed;
  for (let cell = row.rowCells; cell; cell = cell.across) {
    const other = cell.column;
    if (!other.sparse) continue;
    delist(other);
    other.columnCount--;
    const factor = count ? -cell.value : 0;
    if (factor != 0 && isLong(work, other)) retire(work, other);
    else if (factor != 0) {
      work.spent += 20 + 8 * count + 4 * markRows(other);
      for (let k = 0; k < count; k++)
        addEntry(work, work.slot(bytes(int(work.packedIndices, k))), other, factor * get(work.packedValues, bytes(k)));
    }
    enlist(work, other);
  }
  if (count) packLower(work, row, 1);
}

/** False if the column is dependent. */
function eliminateDense(work: Pivoting, column: Slot): bool {
  const x = work.local;
  const end = bytes(work.slotCount);
  gatherColumn(work, column);
  for (; work.packed;) {
    const at = bytes(int(work.packedIndices, --work.packed));
    set(x, at, get(x, at) + get(work.packedValues, bytes(work.packed)));
  }
  applyEtas(work, work.forward, work.forwardEnd, x);
  let best = column;
  let largest: f64 = 0;
  for (let local: usize = 0; local < end; local += 8) {
    const value = get(x, local);
    if (value == 0) continue;
    const row = work.slot(local);
    if (row.phase == 1) {
      collect(work, local, value * get(work.inverses, local));
      set(x, local, 0);
    }
    // The diagonal is preferred, as it keeps to the pattern of the matrix.
    const size = abs(value) * row.scale * (row == column ? 1 / PIVOT_THRESHOLD : 1);
    if (row.phase || size <= largest) continue;
    largest = size;
    best = row;
  }
  packUpper(work, column, best);
  const inverse = 1 / get(x, best.local);
  for (let local: usize = 0; local < end; local += 8) if (get(x, local) != 0) collect(work, local, get(x, local));
  clear(x, work.slotCount);
  work.spent += end >> 1;
  const independent = largest > work.leastPivot * work.coordinate(column.at).unit;
  if (independent) {
    best.phase = 2;
    countRow(work, best, -1);
    packLower(work, best, inverse);
  }
  work.packed = 0;
  return independent;
}

/** Goes on with the factorisation. It is of no use if it ends with any column `dependent`. */
export function factorBasis(work: Pivoting): Pause {
  const count = work.slotCount;
  for (; work.loaded < count; work.loaded++) {
    if (work.spent > work.limit) return Pause.Limit;
    // Backward, so that each list is in order.
    if (!loadColumn(work, work.slot(bytes(count - 1 - work.loaded)))) return Pause.Room;
    if (work.loaded == count - 1) for (let k = 0; k < count; k++) noteSingle(work, work.slot(bytes(k)));
  }
  for (; work.remaining; work.remaining--) {
    if (work.spent > work.limit) return Pause.Limit;
    while (!int(work.lists, work.shortest)) work.shortest++;
    let column = changetype<Slot>(int(work.lists, work.shortest));
    let pivot = singlePivot(work);
    if (!pivot && column.sparse) pivot = choosePivot(work, column);
    if (pivot) column = pivot.column;
    const fill = pivot ? <usize>column.columnCount * <usize>(pivot.row.rowCount - 1) : <usize>0;
    if (!work.has(roomFor(count) + fill * offsetof<Cell>())) return Pause.Room;
    delist(column);
    work.spent += 60;
    if (pivot) eliminateSparse(work, pivot);
    else if (column.sparse || !hasRowLeft(work, column) || !eliminateDense(work, column)) {
      if (column.sparse) retire(work, column);
      pinDown(work, column.at);
      work.dependent++;
    }
  }
  return Pause.Done;
}

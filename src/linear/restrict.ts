/** Some of the rows or columns of a map with `entries`: row blocks and working sets. Indices are trusted. */
import { pickRows, transposeCsr } from '../ir/csr.js';
import type { BoundMap, Csr, Table } from '../ir/map.js';
import { transposeMap } from './combine.js';
import { compressedMap, csrMap } from './compressed.js';
import { tableMap } from './table.js';

function tableRows(table: Table, rows: number, source: (i: number) => number): BoundMap {
  return tableMap({
    ...table,
    checked: undefined,
    rows,
    line: (i) => table.line(source(i)),
    start: (i) => table.start(source(i)),
    field: (i) => table.field(source(i)),
  });
}

function tableColumns(table: Table, indices: Int32Array): BoundMap {
  const { picks } = table;
  return tableMap({
    ...table,
    checked: undefined,
    cols: indices.length,
    picks: indices.map((j) => (picks ? picks[j] : j)),
  });
}

const entriesOf = (map: BoundMap): Csr => (map.entries as () => Csr)();

/** Column k of the result is column `indices[k]` of `map`. */
export function restrictColumns(map: BoundMap, indices: Int32Array): BoundMap {
  if (map.table) return tableColumns(map.table, indices);
  const turned = map.transposeOf?.table;
  const kept = indices.slice();
  if (turned) return transposeMap(tableRows(turned, kept.length, (i) => kept[i]));
  const columns = pickRows(map.columns?.() ?? transposeCsr(entriesOf(map), map.cols), kept);
  return compressedMap(() => columns, true, map.size, kept.length, columns.indices.length);
}

/** Rows `from` up to, and without, `to`. */
export function restrictRows(map: BoundMap, from: number, to: number): BoundMap {
  const rows = to - from;
  if (map.table) return tableRows(map.table, rows, (i) => from + i);
  const turned = map.transposeOf?.table;
  if (turned)
    return transposeMap(
      tableColumns(
        turned,
        Int32Array.from({ length: rows }, (_, i) => from + i),
      ),
    );
  const { starts, indices, values } = entriesOf(map);
  const [first, end] = [starts[from], starts[to]];
  const block = {
    starts: starts.subarray(from, to + 1).map((start) => start - first),
    indices: indices.subarray(first, end),
    values: values.subarray(first, end),
  };
  return csrMap(block, rows, map.cols);
}

/** Finds the table among the titles, totals and footnotes around it. */
import { isMissing, readNumber } from './numbers.js';
import type { Row } from './rows.js';
import { CsvError } from './text.js';

export type Header = 'first' | 'none';

/** The table must start within this many rows. */
const SAMPLE = 500;
const SUMMARY =
  /^((grand |sub-?)?totals?|sum|average|mean|median|summe|gesamt(summe|ergebnis)?|somme|totaa?le?|suma|合計|合计):?$/i;

export const quote = (text: string): string => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;

/** Such as "3 rows (4, 9, 12)". */
export function listRows(numbers: readonly number[]): string {
  if (numbers.length === 1) return `row ${numbers[0]}`;
  return `${numbers.length} rows (${numbers.slice(0, 5).join(', ')}${numbers.length > 5 ? ', …' : ''})`;
}

export const widthOf = (rows: readonly Row[]): number =>
  rows.reduce((most, row) => Math.max(most, row.cells.length), 0);
const filled = ({ cells }: Row): number => cells.filter(Boolean).length;
const isText = (cell = ''): boolean => !isMissing(cell) && !readNumber(cell);

/** The position of the row of names, or −1, and that of the first row of data. */
function locate(rows: readonly Row[], header?: Header): [names: number, data: number] {
  const count = (test: (cell: string) => unknown, at: number): number =>
    rows.filter(({ cells }) => cells.length > 1 && test(cells[at] ?? '')).length;
  const columns = Array.from({ length: widthOf(rows) }, (_, at) => at);
  const numeric = columns.filter((at) => count(readNumber, at) > count(isText, at) / 2);
  const typical = rows.map(filled).sort((a, b) => a - b)[rows.length >> 1];
  const first = rows.findIndex(
    (row) =>
      2 * filled(row) > typical && 2 * numeric.filter((at) => readNumber(row.cells[at] ?? '')).length > numeric.length,
  );
  if (first < 0)
    throw new CsvError(
      'Found no rows of numbers with two or more cells, separated by commas, semicolons, tabs or bars.',
    );
  if (header) return header === 'first' ? [first, first + 1] : [-1, first];
  // Of the rows above the numbers, the names are the first of the fullest: a row of units may follow.
  const above = rows.slice(0, first).map((row) => numeric.filter((at) => isText(row.cells[at])).length);
  const most = Math.max(0, ...above);
  const names = above.findIndex((texts, at) => texts === most && (filled(rows[at]) > 1 || at === first - 1));
  if (names >= 0 && (2 * most > numeric.length || (most > 1 && names === first - 1))) return [names, names + 1];
  return numeric.some((at) => isText(rows[first].cells[at])) ? [first, first + 1] : [-1, first];
}

/** The names of the columns, if there are any, and the rows of data. */
export function findTable(rows: readonly Row[], notes: string[], header?: Header): [readonly string[], Row[]] {
  const [at, start] = locate(rows.slice(0, SAMPLE), header);
  const names = rows[at]?.cells ?? [];
  const skipped = new Map<string, number[]>();
  const reasonToSkip = (row: Row, index: number): string | undefined => {
    if (index < start) return 'above the table';
    if (SUMMARY.test(row.cells.find(Boolean) ?? '')) return 'holding a total or an average';
    return row.cells.some((cell) => readNumber(cell)) ? undefined : 'with no numbers';
  };
  const data = rows.filter((row, index) => {
    if (index === at) return false;
    const reason = reasonToSkip(row, index);
    if (reason)
      skipped
        .set(reason, skipped.get(reason) ?? [])
        .get(reason)
        ?.push(row.number);
    return !reason;
  });
  // A separator inside a cell shifts the rest of its row, which then runs past the last name.
  const long = data.filter(({ cells }) => names.length && cells.length > names.length);
  if (2 * long.length > data.length)
    throw new CsvError(
      `Row ${long[0].number} has ${long[0].cells.length} cells, and row ${rows[at].number} only ${names.length} names. ` +
        'Name every column and quote cells that hold the separator, or say below that the file has no names.',
    );
  if (long.length)
    skipped.set(
      'with more cells than there are names',
      long.map(({ number }) => number),
    );
  for (const [reason, numbers] of skipped) notes.push(`Skipped ${listRows(numbers)} ${reason}.`);
  if (at < 0 && !header) notes.push(`Found no row of names, so row ${rows[start].number} was read as data.`);
  else if (!header && names.some((name) => readNumber(name)))
    notes.push(`Row ${rows[at].number} was read as names, though some of them are numbers.`);
  return [names, data.filter(({ cells }) => !names.length || cells.length <= names.length)];
}

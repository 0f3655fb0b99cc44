/** Reads the numeric columns of a CSV file however a spreadsheet saved it, and says what it left out or assumed. */
import { findTable, type Header, listRows, quote, widthOf } from './layout.js';
import { type Decimal, isMissing, type Reading, readNumber } from './numbers.js';
import { type Row, splitRows } from './rows.js';
import { CsvError, decodeText } from './text.js';

/** What a file may leave open. */
export interface Choices {
  readonly encoding?: string;
  readonly decimal?: Decimal;
  readonly header?: Header;
}

export interface Column {
  readonly name: string;
  /** NaN where a cell is missing or is not a number. */
  readonly values: Float64Array;
}

export interface Table {
  readonly columns: readonly Column[];
  /** The number in the file of each row. */
  readonly rows: readonly number[];
  readonly notes: readonly string[];
}

interface Candidate {
  readonly name: string;
  readonly at: number;
  readonly readings: readonly (Reading | undefined)[];
  /** The decimal marks without which some cell would be no number. */
  readonly marks: readonly Decimal[];
}

const MAX_CELLS = 2e6;

function candidatesOf(names: readonly string[], rows: readonly Row[], notes: string[]): Candidate[] {
  const width = Math.max(names.length, widthOf(rows));
  if (width * rows.length > MAX_CELLS)
    throw new CsvError(`The table has ${width * rows.length} cells, and the playground takes ${MAX_CELLS}.`);
  const candidates: Candidate[] = [];
  const skipped: string[] = [];
  for (let at = 0; at < width; at++) {
    const given = names[at]?.replace(/\s+/g, ' ') || `column ${at + 1}`;
    const name = candidates.some((other) => other.name === given) ? `${given} (column ${at + 1})` : given;
    const readings = rows.map(({ cells }) => readNumber(cells[at] ?? ''));
    const needs = (mark: Decimal): boolean =>
      readings.some((reading) => reading && Number.isNaN(reading[mark === 'point' ? 'comma' : 'point']));
    if (2 * readings.filter(Boolean).length > rows.length)
      candidates.push({ name, at, readings, marks: (['point', 'comma'] as const).filter(needs) });
    else if (names[at] || rows.some(({ cells }) => cells[at])) skipped.push(quote(name));
  }
  if (skipped.length) notes.push(`Skipped ${skipped.join(', ')}: mostly text, dates or empty.`);
  return candidates;
}

/** Whether a cell such as 1,234 is a different number under each decimal mark. */
const isAmbiguous = (reading?: Reading): boolean => !!reading && Math.abs(reading.point - reading.comma) > 0;

/** The column's own decimal mark, or else the one that the rest of the file agrees on. */
function decimalOf(column: Candidate, all: readonly Candidate[], rows: readonly Row[], notes: string[]): Decimal {
  const { name, at, readings, marks } = column;
  if (marks.length === 1) return marks[0];
  const doubtful = readings.findIndex(isAmbiguous);
  if (doubtful < 0 && !marks.length) return 'point';
  const found = `Row ${rows[doubtful]?.number} of ${quote(name)} has ${quote(rows[doubtful]?.cells[at] ?? '')}`;
  const elsewhere = new Set(all.flatMap((other) => other.marks));
  if (elsewhere.size !== 1) {
    const doubt = marks.length
      ? `${quote(name)} has both decimal points and decimal commas`
      : `${found}, which could have a decimal mark or a thousands separator`;
    throw new CsvError(`${doubt}. Choose the decimal mark under “How the file is read”.`);
  }
  const [mark] = elsewhere;
  notes.push(`${found}. It was read as ${readings[doubtful]?.[mark]}, since other columns have a decimal ${mark}.`);
  return mark;
}

function columnOf({ name, at, readings }: Candidate, mark: Decimal, rows: readonly Row[], notes: string[]): Column {
  const values = Float64Array.from(readings, (reading) => reading?.[mark] ?? NaN);
  const bad = rows.filter(({ cells }, k) => Number.isNaN(values[k]) && !isMissing(cells[at] ?? ''));
  if (bad.length) {
    const where = listRows(bad.map(({ number }) => number));
    notes.push(`${quote(name)} has no number in ${where}: ${quote(bad[0].cells[at])} counts as missing.`);
  }
  const units = [...new Set(readings.flatMap((reading) => reading?.unit ?? []))];
  if (units.includes('%')) notes.push(`Percentages in ${quote(name)} were divided by 100.`);
  if (units.filter(Boolean).length > 1)
    notes.push(`${quote(name)} mixes ${units.join(' ')}; no currency was converted.`);
  return { name, values };
}

/** Whether the last row is the sum of the others in each column that it fills, as a total without a label is. */
function endsInTotal(columns: readonly Column[]): boolean {
  const totals = columns.filter(({ values }) => values.length > 3 && values.at(-1));
  const adds = ({ values }: Column): boolean =>
    Math.abs(values.reduce((sum, value) => sum + (value || 0), 0) / values[values.length - 1] - 2) < 1e-3;
  return totals.length > 1 && totals.every(adds);
}

export function readTable(bytes: Uint8Array, { encoding, decimal, header }: Choices = {}): Table {
  const notes: string[] = [];
  const [names, data] = findTable(splitRows(decodeText(bytes, notes, encoding)), notes, header);
  const candidates = candidatesOf(names, data, notes);
  const columns = candidates.map((column) => {
    // A choice settles doubts, and leaves alone a column that shows its own mark.
    const chosen = column.marks.length === 1 ? undefined : decimal;
    return columnOf(column, chosen ?? decimalOf(column, candidates, data, notes), data, notes);
  });
  const rows = data.map(({ number }) => number);
  if (endsInTotal(columns)) notes.push(`Skipped row ${rows.pop()}, which is the total of the others.`);
  return {
    columns: columns.map(({ name, values }) => ({ name, values: values.subarray(0, rows.length) })),
    rows,
    notes,
  };
}

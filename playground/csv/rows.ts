/** From text to rows of trimmed cells. */
import Papa from 'papaparse';
import { readNumber } from './numbers.js';
import { CsvError } from './text.js';

export interface Row {
  /** As a spreadsheet would number it. */
  readonly number: number;
  readonly cells: readonly string[];
}

const SEPARATORS = [',', ';', '\t', '|'];
const MAX_COLUMNS = 1000;
const MAX_LINES = 500_000;
/** Characters from which the separator is judged. */
const SAMPLE = 2 ** 16;

const trim = (cell: string): string => cell.replace(/[\u200b-\u200f\u2060\ufeff]/g, '').trim();

function split(text: string, delimiter: string): Papa.ParseResult<string[]> {
  // People put a space between a separator and a quote, where the parser would take the quote for text.
  const tight = text.replace(/"[^"]*"| +/g, (found, at: number) =>
    found[0] === ' ' && text[at - 1] === delimiter && text[at + found.length] === '"' ? '' : found,
  );
  return Papa.parse<string[]>(tight, { delimiter, newline: '\n' });
}

/** The separator that leaves the most text in numbers. Counting cells would mistake decimal commas for separators. */
function separatorOf(text: string): string {
  const scores = SEPARATORS.map((separator) =>
    split(text.slice(0, SAMPLE), separator)
      .data.flatMap((cells) => (cells.length > 1 ? cells : []))
      .reduce((score, cell) => score + (readNumber(trim(cell)) ? cell.length + 1 : 0), 0),
  );
  return SEPARATORS[scores.lastIndexOf(Math.max(...scores))];
}

/** The rows that are not blank, without their empty cells at the end. */
export function splitRows(text: string): Row[] {
  if (text.split('\n', MAX_LINES + 1).length > MAX_LINES)
    throw new CsvError(`This file has more lines than the ${MAX_LINES} that the playground takes.`);
  const [hint = '', declared] = /^"?sep=([^"\n])[^\n]*\n/i.exec(text) ?? [];
  const body = text.slice(hint.length);
  const { data, errors } = split(body, declared ?? separatorOf(body));
  if (errors.length) throw new CsvError(`Row ${(errors[0].row ?? 0) + 1} has a quotation mark that is not closed.`);
  return data.flatMap((raw, index) => {
    const cells = raw.map(trim);
    cells.length = cells.findLastIndex(Boolean) + 1;
    if (cells.length > MAX_COLUMNS)
      throw new CsvError(`Row ${index + 1} has ${cells.length} columns, and the playground takes ${MAX_COLUMNS}.`);
    return cells.length ? { number: index + 1, cells } : [];
  });
}

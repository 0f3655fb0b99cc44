import { describe, expect, test } from 'vitest';
import { readNumber } from '../../playground/csv/numbers.ts';
import { readTable } from '../../playground/csv/table.ts';
import { CsvError } from '../../playground/csv/text.ts';

function read(file, choices) {
  const { columns, notes } = readTable(Buffer.from(file), choices);
  return {
    columns: Object.fromEntries(columns.map(({ name, values }) => [name, [...values]])),
    notes: notes.join(' '),
  };
}

const PLAIN = 'größe,price\n1.5,1200\n2.25,-30\n4,1234567.5\n';
const COLUMNS = { größe: [1.5, 2.25, 4], price: [1200, -30, 1234567.5] };
const utf16 = (text) => Buffer.from(text, 'utf16le');

describe('the same table, saved another way', () => {
  test.each([
    ['as it is', PLAIN],
    ['with a byte-order mark and CRLF', `\ufeff${PLAIN.replaceAll('\n', '\r\n')}\x1a`],
    ['with CR', PLAIN.replaceAll('\n', '\r')],
    ['in UTF-16 with tabs', utf16(`\ufeff${PLAIN.replaceAll(',', '\t')}`)],
    ['in big-endian UTF-16 without a mark', utf16(PLAIN).swap16()],
    ['with semicolons and decimal commas', 'größe;price\n1,5;1.200\n2,25;-30\n4;1.234.567,5'],
    ['with quoted decimal commas', 'größe,price\n"1,5",1200\n"2,25",-30\n4,"1 234 567,5"'],
    ['with a sep= line', `sep=:\n${PLAIN.replaceAll(',', ':')}`],
    ['as accounts', 'größe,price\n1.5,"$1,200"\n2.25, $(30.00)\n4, "$1,234,567.50"'],
    ['with blank rows and columns', ',,,\n,größe,price,\n\n,1.5,1200,\n,,,\n,2.25,-30,\n,4,1234567.5,\n,,,'],
  ])('%s', (_, file) => expect(read(file)).toEqual({ columns: COLUMNS, notes: '' }));

  test.each([
    [Buffer.from(PLAIN, 'latin1'), 'was read as windows-1252'],
    [Buffer.concat([Buffer.from(PLAIN), Buffer.of(0xff)]), '1 of the file’s characters could not be read'],
    [`Sales; all regions\nYear,2024\n\n${PLAIN}`, 'Skipped 2 rows (1, 2) above the table'],
    [PLAIN.replace('\n', '\nm²,EUR\n'), 'Skipped row 2 with no numbers'],
    [`${PLAIN}größe,price\nSource: ours`, 'Skipped 2 rows (5, 6) with no numbers'],
    [`${PLAIN}Total,1235737.5`, 'Skipped row 5 holding a total'],
    [`${PLAIN}7.75,1235737.5`, 'Skipped row 5, which is the total'],
    [`${PLAIN}3,1,200`, 'Skipped row 5 with more cells than there are names'],
    ['größe,day,price,who\n1.5,01.02.2024,1200,"a\nb"\n2.25,2024-01-02,-30,A12\n4,,1234567.5', 'Skipped “day”, “who”'],
  ])('with a note, case %#', (file, note) =>
    expect(read(file)).toEqual({ columns: COLUMNS, notes: expect.stringContaining(note) }),
  );
});

test.each([
  ['12.5 %', 0.125],
  ['−€3', -3],
  ['CHF 1’234.5', 1234.5],
  ['1\u202f234 kr', 1234],
  ['₹12,34,567', 1234567],
  ['5-', -5],
  ['1.5E+03', 1500],
  ['="007"', 7],
  ['１２', 12],
  ...['2024-01-02', '1.2.2024', '12:30', '0x10', '1e999', 'Infinity', '10²', 'ID42', '1$2', '1 2', '$'].map((cell) => [
    cell,
  ]),
])('%s is %s', (cell, value) => expect(readNumber(cell)?.point).toBe(value));

test('missing and bad cells are not zeros, and a bad one is named', () => {
  const { columns, notes } = read('a,b\n1,\n#N/A,2\n3,about 4\n5,6\n7,8');
  expect(columns).toEqual({ a: [1, NaN, 3, 5, 7], b: [NaN, 2, NaN, 6, 8] });
  expect(notes).toBe('“b” has no number in row 4: “about 4” counts as missing.');
});

test('names are kept apart, whatever they are', () => {
  expect(Object.keys(read('__proto__,a,a,,<b>\n1,2,3,4,5').columns)).toEqual([
    '__proto__',
    'a',
    'a (column 3)',
    'column 4',
    '<b>',
  ]);
});

describe('where a file is ambiguous', () => {
  test('a decimal mark is asked for', () => {
    const file = 'a;b\n1;1,234\n2;5,678';
    expect(() => read(file)).toThrow('Row 2 of “b” has “1,234”');
    expect(read(file, { decimal: 'point' }).columns.b).toEqual([1234, 5678]);
    expect(read(file, { decimal: 'comma' }).columns.b).toEqual([1.234, 5.678]);
    expect(() => read('a;b\n1;1,5\n2;2.5')).toThrow('“b” has both');
  });

  test('or is taken from other columns, with a note', () => {
    const { columns, notes } = read('a;b\n0,5;1.234\n2;5.678');
    expect(columns.b).toEqual([1234, 5678]);
    expect(notes).toContain('It was read as 1234');
  });

  test('a first row of numbers is data, with a note, unless it is declared to be names', () => {
    const file = '2023,2024\n1,2\n3,5';
    expect(read(file).columns['column 2']).toEqual([2024, 2, 5]);
    expect(read(file).notes).toContain('row 1 was read as data');
    expect(read(file, { header: 'first' })).toEqual({ columns: { 2023: [1, 3], 2024: [2, 5] }, notes: '' });
  });
});

test.each([
  ['', 'empty'],
  ['a,b\n', 'no rows of numbers'],
  ['PK\x03\x04', 'workbook'],
  ['a,b\n1,2\n3,\0 4', 'Line 3 has a zero byte'],
  ['a,b\n1,2\n"3,4\n5,6', 'Row 3 has a quotation mark'],
  ['a,b\n1,5,2,5\n3,5,4,5', 'Row 2 has 4 cells'],
  ['1,'.repeat(2000), '2000 columns'],
])('refusal %#', (file, message) => {
  expect(() => read(file)).toThrow(CsvError);
  expect(() => read(file)).toThrow(message);
});

/** Markdown tables, and the figures in them. */
export type Row = readonly (string | number)[];

export function table(header: Row, rows: readonly Row[]): string {
  return [header, header.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

export const printTable = (header: Row, rows: readonly Row[]): void => console.log(table(header, rows));

export const figure = (value: number): string => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));

export function duration(ms: number): string {
  if (ms >= 1000) return `${figure(ms / 1000)} s`;
  return ms >= 1 ? `${figure(ms)} ms` : `${figure(ms * 1000)} µs`;
}

/** One line of the summary. */
export interface TargetCheck {
  readonly work: string;
  readonly measured: string;
  readonly target: string;
  readonly met: boolean;
}

const CHECK_HEADER = ['work', 'measured', 'target', 'outcome'];

export function printTargetChecks(checks: readonly TargetCheck[]): void {
  const rows = checks.map(({ work, measured, target, met }) => [work, measured, target, met ? 'met' : '**missed**']);
  if (rows.length) printTable(CHECK_HEADER, rows);
}

/** All the checks that `markdown` holds, in one table. */
export function summaryOf(markdown: string): string {
  const rows = markdown.match(/^\|( [^|]+ \|){3} (met|\*\*missed\*\*) \|\n/gm);
  return rows ? table(CHECK_HEADER, []) + rows.join('') : '';
}

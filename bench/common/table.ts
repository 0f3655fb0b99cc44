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
export interface Headline {
  readonly work: string;
  readonly measured: string;
}

const HEADLINE_HEADER = ['work', 'measured'];

export function printHeadlines(headlines: readonly Headline[]): void {
  const rows = headlines.map(({ work, measured }) => [work, measured]);
  if (rows.length) printTable(HEADLINE_HEADER, rows);
}

/** All the headlines that `markdown` holds, in one table. */
export function summaryOf(markdown: string): string {
  const header = table(HEADLINE_HEADER, []);
  const rows = markdown
    .split(header)
    .slice(1)
    .flatMap((rest) => rest.match(/^(\|.*\n)*/)?.[0] ?? []);
  return rows.length ? header + rows.join('') : '';
}

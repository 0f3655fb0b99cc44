/** Data from the installed vega-datasets package. Nothing is fetched. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';

/** The records of a JSON table that have no missing value. */
export function completeRecords<Row extends object>(file: string): Row[] {
  const entry = createRequire(import.meta.url).resolve('vega-datasets');
  const rows: Row[] = JSON.parse(readFileSync(join(entry, '../../data', file), 'utf8'));
  return rows.filter((row) => !Object.values(row).includes(null));
}

/** One row for each record and one column for each feature, with mean 0 and variance 1. */
export function standardised<Row>(rows: Row[], features: ((row: Row) => number)[]): number[][] {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
  const columns = features.map((feature) => {
    const values = rows.map(feature);
    const centre = mean(values);
    const spread = Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
    return values.map((value) => (value - centre) / spread);
  });
  return rows.map((_, i) => columns.map((column) => column[i]));
}

/** Numbers as spreadsheets display them. */

export type Decimal = 'point' | 'comma';

/** The value of a cell under each decimal mark, NaN where it has none, and the currency or percent sign it carries. */
export interface Reading extends Record<Decimal, number> {
  readonly unit: string;
}

const MISSING = /^(|[-–—?.]|n\/?a|n\.a\.|nan|null|none|#[\p{L}/\d]+[!?]?)$/iu;
const CURRENCIES = [...Intl.supportedValuesOf('currency'), 'kr\\.?', 'zł', 'Kč', 'Ft', 'Fr\\.', 'lei', '円', '元'];
const UNIT = new RegExp(`%|[A-Z]{0,2}\\p{Sc}|${CURRENCIES.join('|')}`, 'u');
/** Most cells, for speed. With three decimals, the point could be a thousands separator. */
const PLAIN = /^-?\d+(\.(\d{1,2}|\d{4,}))?$/;
/** Groups of three, or the Indian groups of two before a last of three, all with the same separator. */
const digits = (mark: string, other: string): RegExp =>
  new RegExp(
    `^(\\d*|[1-9]\\d{0,2}([${other} '’])(?:\\d{3}\\2|\\d{2}\\2)*\\d{3})(?:[${mark}](\\d*))?(e[+-]?\\d+)?$`,
    'i',
  );
const WITH_POINT = digits('.', ',');
const WITH_COMMA = digits(',', '.');

export const isMissing = (cell: string): boolean => MISSING.test(cell);

function valueOf(text: string, pattern: RegExp): number {
  const [, whole = '', , fraction = '', exponent = ''] = pattern.exec(text) ?? [];
  const value = whole || fraction ? Number(`${whole.replace(/\D/g, '')}.${fraction}${exponent}`) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** Undefined for a cell that is no number under either decimal mark. */
export function readNumber(cell: string): Reading | undefined {
  if (cell.length > 60) return undefined;
  if (PLAIN.test(cell)) return { point: Number(cell), comma: cell.includes('.') ? NaN : Number(cell), unit: '' };
  const tidy = cell
    .replace(/^="(.*)"$|^'/, '$1')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replace(/[−–]/g, '-')
    .replace(/\s/g, ' ');
  const unit = UNIT.exec(tidy)?.[0] ?? '';
  const signed = tidy.replace(unit, ' ').trim();
  const negative = /^\((.*)\)$|^-(.*)$|^(.*)-$/.exec(signed);
  const text = (negative ? (negative[1] ?? negative[2] ?? negative[3]) : signed.replace(/^\+/, '')).trim();
  const [point, comma] = [WITH_POINT, WITH_COMMA].map(
    (pattern) => valueOf(text, pattern) / (unit === '%' ? 100 : 1) / (negative ? -1 : 1),
  );
  return Number.isNaN(point) && Number.isNaN(comma) ? undefined : { point, comma, unit };
}

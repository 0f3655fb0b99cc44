/** Checks on the shapes and indices of maps. */
import { checkInteger, isArray, MAX_SIZE } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';

/** Where a map stands in the user's problem, and the shape that is wanted there, as far as it is known. */
export interface Place {
  readonly field: string;
  readonly rows?: number;
  readonly cols?: number;
}

/** Refuses a map of `rows` × `cols` that does not fit. Called before anything is allocated for the map. */
export function checkFit({ field, rows: wantedRows, cols: wantedCols }: Place, rows: number, cols: number): void {
  const wanted =
    rows !== (wantedRows ?? rows)
      ? `${wantedRows} rows`
      : cols !== (wantedCols ?? cols)
        ? `${wantedCols} columns`
        : Math.max(rows, cols) > MAX_SIZE && `at most ${MAX_SIZE} rows and columns`;
  if (wanted) throw new InputError(field, `expected a map with ${wanted}, found one of shape ${rows} × ${cols}`);
}

/** `[rows, columns]` of a matrix, which must fit its place. */
export function checkShape(shape: unknown, place: Place): [rows: number, cols: number] {
  const field = `${place.field}.shape`;
  if (!isArray(shape) || shape.length !== 2) refuse(field, '[rows, columns]', shape);
  const rows = checkInteger(shape[0], `${field}[0]`, 0);
  const cols = checkInteger(shape[1], `${field}[1]`, 0);
  checkFit(place, rows, cols);
  return [rows, cols];
}

/** `[length]` of a signal or `[height, width]` of an image. */
export function checkGrid(shape: unknown, field: string): number[] {
  if (!isArray(shape) || shape.length < 1 || shape.length > 2) refuse(field, '[length] or [height, width]', shape);
  return Array.from(shape, (side, axis) => checkInteger(side, `${field}[${axis}]`));
}

/** The grid of a square map on signals or images, which must fit its place. A signal is an image of one row. */
export function checkImage(shape: unknown, place: Place): { height: number; width: number; flat: boolean } {
  const sides = checkGrid(shape, `${place.field}.shape`);
  const flat = sides.length === 1;
  const [height, width] = flat ? [1, sides[0]] : sides;
  checkFit(place, height * width, height * width);
  return { height, width, flat };
}

/** An array of `length` values, or of any length within the limit. The values are not looked at. */
export function checkLength(value: unknown, field: string, length?: number): ArrayLike<unknown> {
  return isArray(value) && (length === undefined ? value.length <= MAX_SIZE : value.length === length)
    ? value
    : refuse(field, `an array of ${length ?? `at most ${MAX_SIZE}`} numbers`, value);
}

/** A checked copy of whole numbers from 0 to `bound` − 1. */
export function checkIndices(indices: ArrayLike<unknown>, field: string, bound: number): Int32Array {
  const copy = new Int32Array(indices.length);
  for (let k = 0; k < copy.length; k++) {
    const index = indices[k];
    const valid = typeof index === 'number' && (index | 0) === index && index >= 0 && index < bound;
    copy[k] = valid ? index : checkInteger(index, `${field}[${k}]`, 0, bound - 1);
  }
  return copy;
}

/** From 1 to `limit` maps, not yet looked at, each with its field. */
export function checkMaps(maps: unknown, { field }: Place, limit: number): { map: unknown; field: string }[] {
  if (!Array.isArray(maps) || maps.length < 1 || maps.length > limit) {
    refuse(`${field}.maps`, `from 1 to ${limit} maps`, maps);
  }
  return Array.from(maps, (map: unknown, k) => ({ map, field: `${field}.maps[${k}]` }));
}

/** Checks on the shapes and indices of maps. */
import { checkIndex, checkLength, checkList, MAX_SIZE } from '../input/check.js';
import { InputError } from '../input/error.js';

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
  const sides = checkList(shape, field, '[rows, columns]', 2, 2);
  const rows = checkIndex(sides[0], `${field}[0]`);
  const cols = checkIndex(sides[1], `${field}[1]`);
  checkFit(place, rows, cols);
  return [rows, cols];
}

/** `[length]` of a signal or `[height, width]` of an image. */
export function checkGrid(shape: unknown, field: string): number[] {
  const sides = checkList(shape, field, '[length] or [height, width]', 1, 2);
  return sides.map((side, axis) => checkIndex(side, `${field}[${axis}]`, 1));
}

/** The grid of a square map on signals or images, which must fit its place. A signal is an image of one row. */
export function checkImage(shape: unknown, place: Place): { height: number; width: number; flat: boolean } {
  const sides = checkGrid(shape, `${place.field}.shape`);
  const flat = sides.length === 1;
  const [height, width] = flat ? [1, sides[0]] : sides;
  checkFit(place, height * width, height * width);
  return { height, width, flat };
}

const ownInts = (length: number): Int32Array => new Int32Array(length);

/** A checked copy of `count` whole numbers from 0 to `bound` − 1. */
export function checkIndices(
  indices: ArrayLike<unknown>,
  field: string,
  count: number,
  bound: number,
  allocate = ownInts,
): Int32Array {
  const copy = allocate(checkLength(indices, field, count));
  for (let k = 0; k < copy.length; k++) {
    const entry = indices[k];
    const index = typeof entry === 'bigint' ? Number(entry) : entry;
    const valid = typeof index === 'number' && (index | 0) === index && index >= 0 && index < bound;
    copy[k] = valid ? index : checkIndex(index, `${field}[${k}]`, 0, bound - 1);
  }
  return copy;
}

/** From 1 to `limit` maps, not yet looked at, each with its field. */
export function checkMaps(maps: unknown, { field }: Place, limit: number): { map: unknown; field: string }[] {
  return checkList(maps, `${field}.maps`, `from 1 to ${limit} maps`, 1, limit).map((map, k) => ({
    map,
    field: `${field}.maps[${k}]`,
  }));
}

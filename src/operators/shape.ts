/** Checks on how coordinates are laid out: as a matrix or image, in blocks, or in groups. */
import { checkIndex, checkInteger, checkList, lengthOf, MAX_SIZE } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { Site } from './define.js';

/** Rows, then columns. Any array compiles, so that a shape can be held in a constant. */
export type Shape = readonly number[];

export function checkShape2d(shape: unknown, site: Site): Shape {
  const field = site.at('shape');
  const sides = checkList(shape, field, 'two whole numbers', 2, 2);
  const rows = checkIndex(sides[0], `${field}[0]`, 1);
  const cols = checkIndex(sides[1], `${field}[1]`, 1);
  if (site.size === undefined ? rows * cols > MAX_SIZE : rows * cols !== site.size) {
    throw new InputError(field, `expected ${site.size ?? `at most ${MAX_SIZE}`} entries in all, found ${rows}×${cols}`);
  }
  return [rows, cols];
}

/** The length of consecutive blocks that must fill the argument. */
export function checkBlockSize(value: unknown, name: string, site: Site, least: number): number {
  const length = checkInteger(value, site.at(name), least);
  if ((site.size ?? 0) % length !== 0) refuse(site.at(name), `a divisor of the size ${site.size}`, length);
  return length;
}

/** The optional `dimension` of blocks. Without it the whole argument is one. */
export function checkDimension(dimension: unknown, site: Site, least: number): void {
  if (dimension !== undefined) checkBlockSize(dimension, 'dimension', site, least);
  else if ((site.size ?? least) < least) refuse(site.field, `a size of at least ${least}`, site.size);
}

/** Group g is `members` from `starts[g]` up to `starts[g + 1]`. */
export interface Groups {
  readonly starts: Int32Array;
  readonly members: Int32Array;
}

export function countUp(count: number, stride = 1, from = 0): Int32Array {
  return new Int32Array(count).map((_, k) => from + k * stride);
}

/** Checks that each group lists distinct coordinates. */
export function checkGroups(groups: unknown, site: Site): Groups {
  const field = site.at('groups');
  const count = lengthOf(groups);
  if (!Array.isArray(groups) || count < 1) refuse(field, 'a group size or an array of groups', groups);
  const lists: ArrayLike<unknown>[] = [];
  const offsets = [0];
  for (let g = 0; g < count; g++) {
    const list: unknown = groups[g];
    const length = lengthOf(list);
    if (length < 1) refuse(`${field}[${g}]`, 'an array of at least one index', list);
    lists.push(list as ArrayLike<unknown>);
    offsets.push(offsets[g] + length);
    if (offsets[g + 1] > MAX_SIZE / 2) refuse(field, `at most ${MAX_SIZE / 2} indices in all`, offsets[g + 1]);
  }
  const members = new Int32Array(offsets[lists.length]);
  const limit = (site.size ?? MAX_SIZE) - 1;
  const seen = new Set<number>();
  lists.forEach((list, g) => {
    const own = offsets[g];
    // Indices that ascend are distinct, so the set is needed only once they stop.
    for (let k = 0, last = -1; own + k < offsets[g + 1]; k++) {
      const entry = list[k];
      if (typeof entry === 'number' && Number.isInteger(entry) && entry > last && entry <= limit) {
        members[own + k] = last = entry;
        continue;
      }
      if (last < Infinity) {
        seen.clear();
        members.subarray(own, own + k).forEach((index) => seen.add(index));
        last = Infinity;
      }
      const index = checkIndex(entry, `${field}[${g}][${k}]`, 0, limit);
      if (seen.has(index)) refuse(`${field}[${g}][${k}]`, 'an index that is not yet in this group', index);
      seen.add((members[own + k] = index));
    }
  });
  return { starts: Int32Array.from(offsets), members };
}

// Sparse vectors as runs of entries, and sets of marks with a bit for each place in a vector.

/**
 * An entry is its place, a link and its value. In the matrix the link is the address of the entry's other copy, and in
 * a factor it is the slot of the entry's list.
 */
export const ENTRY: usize = 16;

export function placeAt(entry: usize): usize {
  return load<usize>(entry);
}

export function linkAt(entry: usize): usize {
  return load<usize>(entry, 4);
}

export function valueAt(entry: usize): f64 {
  return load<f64>(entry, 8);
}

export function setEntry(entry: usize, place: usize, value: f64): void {
  store<usize>(entry, place);
  store<f64>(entry, value, 8);
}

export function setLink(entry: usize, link: usize): void {
  store<usize>(entry, link, 4);
}

export function copyEntry(to: usize, from: usize): void {
  setEntry(to, placeAt(from), valueAt(from));
}

/** The entries from `start` up to `end`, with room up to `limit`. */
@unmanaged
export class List {
  start: usize;
  end: usize;
  limit: usize;
  /** The row or the variable, in a line of the nucleus. In a column of the matrix, its `Unknown`. */
  owner: usize;

  static at(lists: usize, at: usize): List {
    return changetype<List>(lists + 2 * at);
  }

  /** In bytes. */
  get length(): usize {
    return this.end - this.start;
  }

  push(place: usize, value: f64): void {
    setEntry(this.end, place, value);
    this.end += ENTRY;
  }

  /** The entry at a place, which must have one. */
  find(place: usize): usize {
    let entry = this.start;
    while (placeAt(entry) != place) entry += ENTRY;
    return entry;
  }

  /** Takes out the entry at a place, and returns its value. */
  remove(place: usize): f64 {
    const entry = this.find(place);
    const value = valueAt(entry);
    copyEntry(entry, (this.end -= ENTRY));
    return value;
  }
}

/** The byte offset of the 64 marks that include that of a place. */
export function wordOf(at: usize): usize {
  return (at >> 9) << 3;
}

/** The bytes of the marks of all places before `end`. */
export function wordsUpTo(end: usize): usize {
  return wordOf(end + 504);
}

export function mark(marks: usize, at: usize): void {
  const word = marks + wordOf(at);
  store<u64>(word, load<u64>(word) | (u64(1) << u64(at >> 3)));
}

/** The place of the lowest of the marks `bits`, which come from `word`. */
export function firstMarked(word: usize, bits: u64): usize {
  return (word << 6) + ((<usize>ctz(bits)) << 3);
}

/** Builds the sparse rows of forms, in buffers that all the forms of a model share. */
import { claim } from '../input/allowance.js';
import { SHORT_ARRAY } from './tuning.js';

type Indices = readonly number[] | Int32Array;

export interface Rows {
  /** Row i has the entries from `starts[i]` to `starts[i + 1]`. Undefined if there are none. */
  readonly starts?: Indices;
  readonly columns: Indices;
  readonly values: readonly number[] | Float64Array;
}

function copyOf<Buffer extends Int32Array | Float64Array>(buffer: Buffer, length: number): Buffer | number[] {
  if (length > SHORT_ARRAY) return buffer.slice(0, length) as Buffer;
  const copy = new Array<number>(length);
  for (let k = 0; k < length; k++) copy[k] = buffer[k];
  return copy;
}

export class RowBuilder {
  private starts = new Int32Array(1);
  private columns = new Int32Array(0);
  private values = new Float64Array(0);
  /** For each column, where it was last put. */
  private places = new Int32Array(0);
  private count = 0;
  private rowStart = 0;

  /** `fill` puts the entries of each row in turn. */
  build(height: number, width: number, fill: (row: number) => void): Required<Rows> {
    claim(height);
    if (this.starts.length <= height) this.starts = new Int32Array(height + 1);
    if (this.places.length < width) {
      claim(width);
      this.places = new Int32Array(Math.max(width, 2 * this.places.length));
    }
    this.count = this.rowStart = 0;
    for (let i = 0; i < height; i++) {
      fill(i);
      this.starts[i + 1] = this.rowStart = this.count;
    }
    const { starts, columns, values, count } = this;
    claim(1.5 * count);
    return { starts: copyOf(starts, height + 1), columns: copyOf(columns, count), values: copyOf(values, count) };
  }

  /** Adds to an entry of the current row. */
  put(column: number, value: number): void {
    const place = this.places[column];
    if (place >= this.rowStart && place < this.count && this.columns[place] === column) {
      this.values[place] += value;
      return;
    }
    if (this.count === this.columns.length) this.grow();
    this.columns[this.count] = column;
    this.values[this.count] = value;
    this.places[column] = this.count++;
  }

  private grow(): void {
    const { columns, values, count } = this;
    claim(3 * count);
    (this.columns = new Int32Array(2 * count + SHORT_ARRAY)).set(columns);
    (this.values = new Float64Array(2 * count + SHORT_ARRAY)).set(values);
  }
}

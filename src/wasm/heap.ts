/** A first-fit allocator over one Wasm memory. Its books are kept in JavaScript, out of reach of the kernels. */
const PAGE = 65536;

/** Wasm addresses 4 GiB; the last pages stay unused so that no loop bound wraps around. */
export const MEMORY_LIMIT = 2 ** 32 - 16 * PAGE;

const LARGEST_SPARE = 2 ** 26;

/** Long vectors that lie a whole number of these apart, as those of a 256×256 image would, fight over the cache. */
const CACHE_WAY = 4096;
const STAGGERED = 2 ** 15;

export interface Span {
  start: number;
  end: number;
}

export class Heap {
  /** Free spans below `top`, in order of address and never adjoining. */
  private readonly gaps: Span[] = [];
  private top: number;
  /** Memory from here on has never been handed out, so it is still zero. */
  private untouched: number;
  /** All of memory. Asking the memory for its buffer is a slow call. */
  private view: Float64Array;
  /** Bytes handed out and not yet released. */
  used = 0;

  constructor(
    private readonly memory: WebAssembly.Memory,
    base: number,
  ) {
    this.top = this.untouched = Math.ceil(base / 64) * 64;
    this.view = new Float64Array(memory.buffer);
  }

  /** Zeroed space, or undefined when memory cannot grow to hold it. */
  take(bytes: number): Span | undefined {
    let length = Math.ceil(bytes / 64) * 64;
    if (length >= STAGGERED && length % CACHE_WAY === 0) length += 128;
    const index = this.gaps.findIndex((gap) => gap.end - gap.start >= length);
    const start = index < 0 ? this.top : this.gaps[index].start;
    const end = start + length;
    if (index < 0) {
      if (!this.reach(end)) return undefined;
      this.top = end;
    } else if (end === this.gaps[index].end) this.gaps.splice(index, 1);
    else this.gaps[index].start = end;
    this.view.fill(0, start / 8, Math.min(end, this.untouched) / 8);
    this.untouched = Math.max(this.untouched, end);
    this.used += length;
    return { start, end };
  }

  release({ start, end }: Span): void {
    this.used -= end - start;
    const { gaps } = this;
    let index = gaps.findIndex((gap) => gap.start >= end);
    if (index < 0) index = gaps.length;
    if (gaps[index]?.start === end) end = gaps.splice(index, 1)[0].end;
    if (index > 0 && gaps[index - 1].end === start) start = gaps.splice(--index, 1)[0].start;
    if (end === this.top) this.top = start;
    else gaps.splice(index, 0, { start, end });
  }

  private reach(end: number): boolean {
    const missing = end - this.view.byteLength;
    if (missing <= 0) return true;
    if (end > MEMORY_LIMIT) return false;
    // Each growth can cost a garbage collection, and pages cost nothing until they are touched.
    const spare = Math.min(end / 4, LARGEST_SPARE, MEMORY_LIMIT - end);
    return this.grow(missing + spare) || this.grow(missing);
  }

  private grow(bytes: number): boolean {
    try {
      this.memory.grow(Math.ceil(bytes / PAGE));
      this.view = new Float64Array(this.memory.buffer);
      return true;
    } catch {
      return false;
    }
  }
}

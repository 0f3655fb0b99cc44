/** Wasm memory and callback handles that are released together. */
import { currentLimit } from '../input/allowance.js';
import { InputError } from '../input/error.js';
import type { Callback } from '../ir/kernel.js';
import { type Core, type Layout, sharedCore } from './core.js';
import { MEMORY_LIMIT, type Span } from './heap.js';

const FIRST_CHUNK = 4096;
const LARGEST_CHUNK = 2 ** 18;

const megabytes = (bytes: number): string => `${Number((bytes / 2 ** 20).toPrecision(3))} MiB`;

export class Arena {
  private readonly spans: Span[] = [];
  private readonly handles: number[] = [];
  private readonly children: Arena[] = [];
  private next = 0;
  private end = 0;
  private held = 0;

  /** `budget` is the cap on bytes, which an arena shares with its children. */
  constructor(
    readonly core: Core = sharedCore(),
    readonly budget = { limit: Math.min(currentLimit(), MEMORY_LIMIT), used: 0 },
    private readonly parent?: Arena,
  ) {
    parent?.children.push(this);
  }

  /** An arena that can be released early, and is otherwise released with this one. */
  child(): Arena {
    return new Arena(this.core, this.budget, this);
  }

  /** Bytes that can still be asked for. */
  get room(): number {
    return Math.min(this.budget.limit - this.budget.used, MEMORY_LIMIT - this.core.heap.used);
  }

  /** Refuses a need for `bytes` more that cannot be met, without allocating anything. */
  require(bytes: number): void {
    if (!(bytes <= this.room)) this.refuse(bytes);
  }

  /** The address of zeroed, 16-byte aligned space. */
  bytes(count: number): number {
    const length = Math.max(16, Math.ceil(count / 16) * 16);
    if (length > this.end - this.next) {
      const chunk = Math.min(Math.max(FIRST_CHUNK, this.held), LARGEST_CHUNK, this.room);
      if (!(length <= chunk / 2)) return this.take(length).start;
      ({ start: this.next, end: this.end } = this.take(chunk));
    }
    this.next += length;
    return this.next - length;
  }

  doubles(values: number | ArrayLike<number>): number {
    if (typeof values === 'number') return this.bytes(8 * values);
    const at = this.bytes(8 * values.length);
    this.core.setDoubles(at, values);
    return at;
  }

  ints(values: number | ArrayLike<number>): number {
    if (typeof values === 'number') return this.bytes(4 * values);
    const at = this.bytes(4 * values.length);
    this.core.setInts(at, values);
    return at;
  }

  record<Field extends string>(layout: Layout<Field>, values: Partial<Record<NoInfer<Field>, number>>): number {
    const at = this.bytes(layout.bytes);
    this.core.write(at, layout, values);
    return at;
  }

  callback(callback: Callback): number {
    const handle = this.core.register(callback);
    this.handles.push(handle);
    return handle;
  }

  /** Copies its own memory, without its children's. Returns a function that puts the copy back. */
  save(): () => void {
    const { core } = this;
    const copies = this.spans.map(({ start, end }) => [start, core.ints(start, (end - start) / 4).slice()] as const);
    return () => copies.forEach(([start, copy]) => core.setInts(start, copy));
  }

  release(): void {
    while (this.children.length) (this.children.pop() as Arena).release();
    while (this.spans.length) this.core.heap.release(this.spans.pop() as Span);
    while (this.handles.length) this.core.unregister(this.handles.pop() as number);
    this.budget.used -= this.held;
    const place = this.parent?.children.lastIndexOf(this) ?? -1;
    if (place >= 0) this.parent?.children.splice(place, 1);
    this.next = this.end = this.held = 0;
  }

  private take(length: number): Span {
    this.require(length);
    const span = this.core.heap.take(length) ?? this.refuse(length);
    this.core.reach(span.end);
    this.spans.push(span);
    this.held += length;
    this.budget.used += length;
    return span;
  }

  refuse(bytes: number): never {
    const { limit, used } = this.budget;
    const cap =
      limit < MEMORY_LIMIT ? `memoryLimit is ${megabytes(limit)}` : 'Wasm memory cannot hold that (4 GiB at most)';
    throw new InputError('problem', `too large: it needs at least ${megabytes(used + bytes)} of memory, and ${cap}`);
  }
}

/** Runs `work` with memory that is released however it ends. */
export function withArena<T>(work: (arena: Arena) => T, arena = new Arena()): T {
  try {
    return work(arena);
  } finally {
    arena.release();
  }
}

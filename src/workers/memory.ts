/** Builds the shared-memory variant of the binary, and reads a job's items from the records in that memory. */
import { BlockLayout, ForwardLayout, InclusionLayout, Offer, KernelLayout, LinkLayout } from '../../build/bindings.js';
import type { Core } from '../wasm/core.js';
import type { Profile } from './cost.js';
import type { Item } from './shares.js';

/** The end of the memory's entry among the imports: its name, its kind, and the flag for "no maximum". */
const MEMORY_IMPORT = '\x06memory\x02\x00';
const IMPORT_SECTION = 2;
/** The flag for "shared, with a maximum", and that maximum: 65536 pages. */
const SHARED = 3;
const MAXIMUM = [0x80, 0x80, 0x04];

/**
 * The same code, importing a shared memory. Nothing else differs, so no second binary is shipped, and threads
 * give results bit-identical to those of one thread.
 */
function withSharedMemory(binary: Uint8Array): Uint8Array<ArrayBuffer> {
  let at = 8;
  const readLength = (): number => {
    let length = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      length |= (binary[at] & 127) << shift;
      more = binary[at++] > 127;
    }
    return length;
  };
  while (binary[at++] !== IMPORT_SECTION) {
    const length = readLength();
    at += length;
  }
  const head = binary.subarray(0, at);
  const length = readLength();
  const imports = [...binary.subarray(at, at + length)];
  const flag = String.fromCharCode(...imports).indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length - 1;
  // The minimum, which is one byte, lies between the flag and the maximum.
  imports.splice(flag, 2, SHARED, imports[flag + 1], ...MAXIMUM);
  const start = [...head, (imports.length & 127) | 128, imports.length >> 7, ...imports];
  const patched = new Uint8Array(start.length + binary.length - at - length);
  patched.set(start);
  patched.set(binary.subarray(at + length), start.length);
  return patched;
}

/** Cached for all pools, since compiling is slow and the result never changes. */
let compiled: WebAssembly.Module | undefined;

export function sharedModule(decode: () => Uint8Array): WebAssembly.Module {
  return (compiled ??= new WebAssembly.Module(withSharedMemory(decode())));
}

export function sharedMemory(): WebAssembly.Memory {
  return new WebAssembly.Memory({ initial: 64, maximum: 65536, shared: true });
}

/** A view of what a job adds to. The other jobs overwrite their output, and so can simply be run again. */
export function writtenBy(core: Core, job: number, record: number, end: number, out: number): Float64Array {
  return core.doubles(
    out,
    job >= Offer.Multiply ? end : job === Offer.Forwards ? core.get(record, InclusionLayout.fields.n) : 0,
  );
}

/** The items of a job over the blocks or the forward operators of the inclusion at `problem`. */
export function itemsOf(
  core: Core,
  job: number,
  problem: number,
  first: number,
  end: number,
  profiles: ReadonlyMap<number, Profile>,
): Item[] {
  const items: Item[] = [];
  const add = (item: Item, kernel: number): void => {
    const profile = profiles.get(kernel);
    item.cost += profile?.cost ?? core.get(kernel, KernelLayout.fields.size);
    item.splits ||= !!profile?.splits;
    item.pinned ||= !profile || profile.callbacks.length > 0;
  };
  for (let index = first, offset = -1; index < end; index++) {
    const item = { first: index, end: index + 1, cost: 0, pinned: false, splits: false };
    if (job === Offer.Forwards) {
      const term = core.get(problem, InclusionLayout.fields.forwards) + index * ForwardLayout.bytes;
      // The operators of one block add to the same coordinates, and the interaction adds to them all.
      item.pinned = term === core.get(problem, InclusionLayout.fields.interaction);
      if (item.pinned || offset !== core.get(term, ForwardLayout.fields.offset)) items.push(item);
      offset = core.get(term, ForwardLayout.fields.offset);
      items[items.length - 1].end = index + 1;
      add(items[items.length - 1], core.get(term, ForwardLayout.fields.op));
      continue;
    }
    const block = core.get(problem, InclusionLayout.fields.blocks) + index * BlockLayout.bytes;
    const resolvent = core.get(block, BlockLayout.fields.resolvent);
    if (job === Offer.Resolve && resolvent) add(item, resolvent);
    for (let link = 0; job === Offer.Couple && link < core.get(block, BlockLayout.fields.linkCount); link++) {
      add(item, core.get(core.get(block, BlockLayout.fields.links) + link * LinkLayout.bytes, LinkLayout.fields.map));
    }
    items.push(item);
  }
  return items;
}

/** Writes the record of an operator or a map (`Kernel` in assembly/base/kernel.ts) from its description. */
import { KernelLayout } from '../../build/bindings.js';
import type { Argument, KernelCall } from '../ir/kernel.js';
import type { Arena } from './arena.js';

/** Field codes, as in a layout, for the two words of a slot and for the slot as one double. */
const LOW = 0;
const HIGH = 4;
const DOUBLE = 1;

/** A slot's two words: an address, and a length or mask. */
function place(arena: Arena, argument: Exclude<Argument, number>, installed?: Installed): [number, number] {
  if (argument instanceof Float64Array) return [arena.doubles(argument), argument.length];
  if (argument instanceof Int32Array) return [arena.ints(argument), argument.length];
  if ('kernel' in argument) return [install(arena, argument, installed), 0];
  if ('call' in argument) return [arena.callback(argument), 0];
  if ('each' in argument) {
    const { each } = argument;
    return typeof each === 'number' ? [arena.doubles([each, each]), 0] : [arena.doubles(each), -1];
  }
  const at = arena.doubles(argument.doubles);
  argument.write?.(arena.core.doubles(at, argument.doubles));
  return [at, argument.doubles];
}

/** The addresses of descriptions already written, so that one used in many places is stored once. */
export type Installed = Map<KernelCall, number>;

/** Returns the address of the record. */
export function install(arena: Arena, call: KernelCall, installed?: Installed): number {
  const known = installed?.get(call);
  if (known) return known;
  const { core } = arena;
  const { args } = call;
  const { bytes, fields } = KernelLayout;
  const at = arena.bytes(bytes + 8 * args.length);
  core.set(at, fields.code, core.code(call.kernel));
  core.set(at, fields.size, call.size);
  core.set(at, fields.cols, call.cols ?? call.size);
  core.set(at, fields.count, args.length);
  args.forEach((argument, index) => {
    const slot = at + bytes + 8 * index;
    if (typeof argument === 'number') return core.set(slot, DOUBLE, argument);
    const [low, high] = place(arena, argument, installed);
    core.set(slot, LOW, low);
    core.set(slot, HIGH, high);
  });
  if (core.sharing?.adopt(call, at) !== false) installed?.set(call, at);
  return at;
}

/** The bytes that `install` will take, near enough to refuse a problem before anything is allocated. */
export function footprint(argument: Argument, seen: Set<KernelCall>): number {
  if (typeof argument === 'number' || 'call' in argument) return 8;
  if (ArrayBuffer.isView(argument)) return argument.byteLength;
  if ('each' in argument) return footprint(argument.each, seen);
  if ('doubles' in argument) return 8 * argument.doubles;
  if (seen.has(argument)) return 0;
  seen.add(argument);
  return argument.args.reduce<number>((bytes, nested) => bytes + footprint(nested, seen), KernelLayout.bytes);
}

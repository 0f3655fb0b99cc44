/**
 * The stored format, which docs/serverless.md specifies: JSON in which a string that starts with `$` stands for
 * something that JSON lacks. Documents outlive releases, so nothing here may change its meaning within a version.
 */
import { hasOwn } from '../input/data.js';
import { member } from '../input/error.js';

export const VERSION = 1;

const TYPED_ARRAYS = {
  Float64Array,
  Float32Array,
  Int32Array,
  Uint32Array,
  Int16Array,
  Uint16Array,
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
};

type TypedArrayType = (typeof TYPED_ARRAYS)[keyof typeof TYPED_ARRAYS];

export function typedArrayNamed(name: string): TypedArrayType | undefined {
  return hasOwn(TYPED_ARRAYS, name) ? TYPED_ARRAYS[name as keyof typeof TYPED_ARRAYS] : undefined;
}

/** The path of an array's entry or an object's member. */
export function pathOf(field: string, key: string | number): string {
  return typeof key === 'number' ? `${field}[${key}]` : member(field, key);
}

/** A multiple of 3, so that no padding falls between chunks. */
const CHUNK = 3 * 2048;

export function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  let text = '';
  for (let at = 0; at < byteLength; at += CHUNK) {
    text += btoa(Reflect.apply(String.fromCharCode, undefined, bytes.subarray(at, at + CHUNK)));
  }
  return text;
}

/** Undefined for text that is not base64. */
export function fromBase64(text: string): ArrayBuffer | undefined {
  let binary: string;
  try {
    binary = atob(text);
  } catch {
    return undefined;
  }
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return bytes.buffer;
}

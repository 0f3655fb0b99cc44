/** The types that carry an expression's axes, so that labels autocomplete and values have the right form. */
import type { Vector } from '../input/check.js';

/** The length of an axis, or a label for each place along it. */
export type Axis = number | readonly string[];

/** The axes of an expression. A scalar has none. */
export type Axes = readonly Axis[];

/** A length, a list of labels, or one of these for each axis. */
export type Shape = Axis | Axes;

export type AxesOf<S extends Shape> = S extends number
  ? [number]
  : S extends readonly []
    ? []
    : S extends readonly string[]
      ? [S]
      : { -readonly [K in keyof S]: S[K] extends readonly string[] ? S[K] : number } extends infer A extends Axes
        ? A
        : never;

/** A number, or along each axis an array, or an object where the axis has labels. */
export type Value<A extends Axes> = A extends readonly [infer First, ...infer Rest extends Axes]
  ? First extends readonly string[]
    ? Record<First[number], Value<Rest>>
    : Value<Rest>[]
  : A extends readonly []
    ? number
    : unknown;

type Nested<A extends Axes, Entry> = A extends readonly [infer First, ...infer Rest extends Axes]
  ? | ArrayLike<Nested<Rest, Entry>>
    | (First extends readonly string[] ? { readonly [Label in First[number]]?: Nested<Rest, Entry> } : never)
  : A extends readonly []
    ? Entry
    : object;

/** Numbers for an expression: one for all, one for each entry (nested or flat), or one for each place on an axis. */
export type Data<A extends Axes = Axes, Entry = number> =
  | Entry
  | ArrayLike<Entry>
  | Nested<A, Entry>
  | Nested<[A[number]], Entry>
  | (A extends readonly [Axis, ...infer Rest extends Axes] ? Nested<Rest, Entry> : never);

/** A position, which counts from the end if it is negative, or a label. */
export type Place<A> = A extends readonly string[] ? A[number] | number : number;

/** A place on each axis, from the first. `null` keeps the whole axis. */
export type Places<A extends Axes> = { readonly [K in keyof A]?: Place<A[K]> | null };

/** The axes that are left after indexing with `P`. */
export type Indexed<A extends Axes, P> = A extends readonly [infer First extends Axis, ...infer Rest extends Axes]
  ? P extends readonly [infer Given, ...infer Others]
    ? Given extends null
      ? [First, ...Indexed<Rest, Others>]
      : Indexed<Rest, Others>
    : A
  : A;

/** `A` with its axis `K` replaced by those of `By`. */
export type Replaced<A extends Axes, K extends number, By extends Axes, Before extends Axes = []> = A extends readonly [
  infer First extends Axis,
  ...infer Rest extends Axes,
]
  ? Before['length'] extends K
    ? [...Before, ...By, ...Rest]
    : Replaced<Rest, K, By, [...Before, First]>
  : Axes;

export type Reversed<A extends Axes> = A extends readonly [infer First extends Axis, ...infer Rest extends Axes]
  ? [...Reversed<Rest>, First]
  : A;

/** The axes of an operation on each entry: those of the operand with more of them. */
export type Joined<A extends Axes, Other> = Other extends { readonly axes: infer B extends Axes }
  ? keyof B extends keyof A
    ? A
    : B
  : A extends readonly []
    ? Other extends Vector
      ? [number]
      : A
    : A;

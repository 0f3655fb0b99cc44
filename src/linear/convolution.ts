import { Extension } from '../../build/bindings.js';
import { checkChoice, checkLength, checkList, checkVector, type Vector } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { createMap, type MapDefinition, type MapDescription } from './bind.js';
import { checkImage, type Place } from './shape.js';
import { convolutionMap, type Stencil } from './stencil.js';

/** The parameters of `convolution`. */
export interface Convolution {
  /** [length] of a signal, or [height, width] of a row-major image. */
  shape: readonly number[];
  /** The taps: numbers for a signal, rows of numbers for an image. The centre of k taps is at index ⌊k/2⌋. */
  kernel: Vector | readonly Vector[];
  /**
   * What lies past the edges of `a b c`: `'zero'` (default), `'periodic'` (`b c | a b c | a b`), `'reflect'`
   * (`b a | a b c | c b`) or `'nearest'` (`a a | a b c | c c`).
   */
  boundary?: 'zero' | 'periodic' | 'reflect' | 'nearest';
}

const ROWS = 'an array of rows';
const MAX_TAPS = 2 ** 20;
/** No time limit can interrupt one product, so one that would take minutes is refused. */
const MAX_WORK = 2 ** 36;

function read({ shape, kernel, boundary = 'zero' }: Convolution, place: Place): Stencil {
  const field = `${place.field}.kernel`;
  const { height, width, flat } = checkImage(shape, place);
  const extensions = {
    zero: Extension.Zero,
    periodic: Extension.Periodic,
    reflect: Extension.Reflect,
    nearest: Extension.Nearest,
  };
  const extension =
    extensions[checkChoice(boundary, `${place.field}.boundary`, Object.keys(extensions)) as typeof boundary];
  const rows = flat
    ? [kernel]
    : checkList(Array.isArray(kernel) ? kernel : refuse(field, ROWS, kernel), field, ROWS, 0, MAX_TAPS);
  const name = (a: number): string => (flat ? field : `${field}[${a}]`);
  const across = checkLength(rows[0], name(0));
  const count = rows.length * across;
  const limit = Math.min(MAX_TAPS, Math.floor(MAX_WORK / (height * width)));
  if (count < 1 || count > limit) throw new InputError(field, `expected from 1 to ${limit} taps, found ${count}`);
  const taps = new Float64Array(count);
  for (let a = 0; a < rows.length; a++) taps.set(checkVector(rows[a], name(a), across), a * across);
  return { height, width, taps, across, extension };
}

export const convolutionDefinition: MapDefinition<Convolution> = {
  kind: 'convolution',
  fields: ['shape', 'kernel', 'boundary'],
  check: read,
  bind: (parameters, place) => convolutionMap(read(parameters, place)),
};

/**
 * Convolves a signal or an image with `kernel`, to a result of the same shape. A kernel that is a column times a
 * row, such as a Gaussian, is recognised and applied in two passes.
 *
 * @example
 * ```ts
 * applyMap(convolution({ shape: [4], kernel: [1, 2, 3] }), [0, 1, 0, 0]); // [1, 2, 3, 0]
 * ```
 */
export function convolution(parameters: Convolution): MapDescription {
  return createMap(convolutionDefinition, parameters);
}

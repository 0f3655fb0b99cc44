/** Builds a convolution in whichever form is cheapest. The formula is in assembly/linear/convolution.ts. */
import { Extension } from '../../build/bindings.js';
import { collectCsr, once, tidyCsr } from '../ir/csr.js';
import type { BoundMap, Csr } from '../ir/map.js';
import { compressedMap } from './compressed.js';

export interface Stencil {
  readonly height: number;
  readonly width: number;
  /** Row-major, `across` to a row. */
  readonly taps: Float64Array;
  readonly across: number;
  readonly extension: number;
}

/** With this few entries, a convolution whose taps overlap at the edges is stored as a matrix and so keeps them. */
const SMALL = 2 ** 15;
/** How far from a product of two vectors, next to the largest tap, rounding may have put separable taps. */
const ROUNDING = 8 * Number.EPSILON;

function extend(at: number, size: number, extension: number): number {
  if (at >= 0 && at < size) return at;
  if (extension === Extension.Zero) return -1;
  if (extension === Extension.Nearest) return at < 0 ? 0 : size - 1;
  const period = extension === Extension.Periodic ? size : 2 * size;
  const phase = ((at % period) + period) % period;
  return phase < size ? phase : period - 1 - phase;
}

function stencilEntries({ height, width, taps, across, extension }: Stencil): Csr {
  const size = height * width;
  const down = taps.length / across;
  const unsorted = collectCsr(size, size * taps.length, (pixel, put) => {
    for (let a = 0; a < down; a++) {
      const row = extend(Math.floor(pixel / width) + (down >> 1) - a, height, extension);
      for (let b = 0; b < across && row >= 0; b++) {
        const column = extend((pixel % width) + (across >> 1) - b, width, extension);
        if (column >= 0) put(row * width + column, taps[a * across + b]);
      }
    }
  });
  return tidyCsr(unsorted, size);
}

const withSquares = (taps: Float64Array): Float64Array =>
  new Float64Array(2 * taps.length).map((_, k) => taps[k] ?? taps[k - taps.length] ** 2);

/** With a `column`, the stencil is that column times its one row of taps. */
function direct({ height, width, taps, across, extension }: Stencil, column?: Float64Array): BoundMap {
  const size = height * width;
  const args = [withSquares(taps), across, width, extension, { doubles: width + 2 * across }];
  return {
    kernel: column ? 'separableMap' : 'convolutionMap',
    size,
    cols: size,
    args: column ? [...args, withSquares(column)] : args,
    cost: size * (taps.length + (column ? column.length + 1 : 0)),
  };
}

/** A pass along the rows and one down the columns, if the taps are a column times a row. */
function separated(stencil: Stencil): BoundMap | undefined {
  const { taps, across } = stencil;
  const at = taps.reduce((best, tap, k) => (Math.abs(tap) > Math.abs(taps[best]) ? k : best), 0);
  const column = taps.filter((_, k) => k % across === at % across);
  const row = taps.subarray(at - (at % across), at - (at % across) + across).map((tap) => tap / taps[at]);
  const slack = ROUNDING * Math.abs(taps[at]);
  if (!taps.every((tap, k) => Math.abs(tap - column[Math.floor(k / across)] * row[k % across]) <= slack)) return;
  return direct({ ...stencil, taps: row }, column);
}

export function convolutionMap(stencil: Stencil): BoundMap {
  const { height, width, taps, across, extension } = stencil;
  const down = taps.length / across;
  const map = direct(stencil);
  const entries = once(() => stencilEntries(stencil));
  const overlapping =
    extension === Extension.Periodic
      ? down > height || across > width
      : extension !== Extension.Zero && taps.length > 1;
  const small = map.cost <= SMALL;
  if (small && overlapping) return compressedMap(entries, false, map.size, map.size, map.cost);
  const twoPasses = !small && taps.length > 2 * (down + across) && separated(stencil);
  return twoPasses || (overlapping ? map : { ...map, entries });
}

/** The calculus of separable functions that are linear or quadratic between breakpoints. */
import { addEach, type Each, entryOf, multiplyEach, zipEach } from '../../ir/each.js';
import type { Piece, Piecewise } from '../../ir/structure.js';

export const piece = (level: Each, curvature: Each = 0, centre: Each = 0): Piece => ({ level, curvature, centre });

export const piecewise = (breaks: Each[], ...pieces: Piece[]): Piecewise => ({ kind: 'piecewise', breaks, pieces });

/** A function on the whole line, which changes piece at `breaks`. */
export const unbounded = (breaks: Each[], ...pieces: Piece[]): Piecewise =>
  piecewise([-Infinity, ...breaks, Infinity], ...pieces);

/** The same pieces with each parameter changed, as by picking coordinates. */
export function mapPiecewise({ breaks, pieces }: Piecewise, change: (values: Each) => Each): Piecewise {
  return piecewise(
    breaks.map((values) => change(values)),
    ...pieces.map(({ level, curvature, centre }) => piece(change(level), change(curvature), change(centre))),
  );
}

/** factor·f(u − shift) + Σ (slope·u + ½·added·u²) */
export function changePiecewise(f: Piecewise, factor: number, shift: Each, slope: Each, added: Each): Piecewise {
  const scaled = (values: Each, more: Each): Each => zipEach(values, more, (a, b) => factor * a + b);
  return piecewise(
    f.breaks.map((at) => addEach(at, shift)),
    ...f.pieces.map(({ level, curvature, centre }) => {
      const moved = addEach(centre, shift);
      const pull = multiplyEach(added, moved);
      return piece(scaled(level, addEach(slope, pull)), scaled(curvature, added), moved);
    }),
  );
}

/** Functions of consecutive blocks as one. Those with fewer pieces end in empty ones. */
export function joinPiecewise(parts: readonly Piecewise[], sizeOf: (k: number) => number): Piecewise {
  const count = parts.reduce((most, { pieces }) => Math.max(most, pieces.length), 0);
  const size = parts.reduce((sum, _, k) => sum + sizeOf(k), 0);
  const joined = (pick: (part: Piecewise) => Each): Each => {
    const first = pick(parts[0]);
    if (typeof first === 'number' && parts.every((part) => pick(part) === first)) return first;
    const values = new Float64Array(size);
    let at = 0;
    parts.forEach((part, k) => {
      const each = pick(part);
      for (let j = 0, length = sizeOf(k); j < length; j++) values[at++] = entryOf(each, j);
    });
    return values;
  };
  const within = <T>(list: readonly T[], k: number): T => list[Math.min(k, list.length - 1)];
  const field = (k: number, name: keyof Piece): Each => joined(({ pieces }) => within(pieces, k)[name]);
  return piecewise(
    Array.from({ length: count + 1 }, (_, k) => joined(({ breaks }) => within(breaks, k))),
    ...Array.from({ length: count }, (_, k) => piece(field(k, 'level'), field(k, 'curvature'), field(k, 'centre'))),
  );
}

/** The graph of the derivative, mirrored: a kink becomes a linear piece, and a linear piece a kink. */
function conjugateAt(f: Piecewise, j: number): Piecewise {
  const breaks: number[] = [];
  const pieces: Piece[] = [];
  let reached = -Infinity;
  /** Goes on to the derivative `next`, along `part` unless that lies at infinity. */
  const advance = (next: number, part: Piece): void => {
    if (!(next > reached)) return;
    if (Number.isFinite(part.level)) {
      if (!pieces.length) breaks.push(reached);
      breaks.push(next);
      pieces.push(part);
    }
    reached = next;
  };
  let to = 0;
  f.pieces.forEach((part, k) => {
    const from = entryOf(f.breaks[k], j);
    to = entryOf(f.breaks[k + 1], j);
    if (from === to) return;
    const [level, curvature, centre] = [part.level, part.curvature, part.centre].map((each) => entryOf(each, j));
    advance(curvature ? level + curvature * (from - centre) : level, piece(from));
    if (curvature) advance(level + curvature * (to - centre), piece(centre, 1 / curvature, level));
  });
  if (to < Infinity) advance(Infinity, piece(to));
  return pieces.length ? piecewise(breaks, ...pieces) : piecewise([reached, reached], piece(0));
}

export function conjugatePiecewise(f: Piecewise): Piecewise {
  let length = 0;
  mapPiecewise(f, (values) => (length = Math.max(length, typeof values === 'number' ? 0 : values.length)));
  if (!length) return conjugateAt(f, 0);
  return joinPiecewise(
    Array.from({ length }, (_, j) => conjugateAt(f, j)),
    () => 1,
  );
}

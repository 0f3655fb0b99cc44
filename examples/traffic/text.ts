/** From the bytes of a TNTP file to its header and its numbered lines. */

/** A fault in the user's files, as opposed to one in this program. */
export class TrafficError extends Error {}

/** UTF-8, or UTF-16 in either byte order, which shows in its mark or in the zero byte of its first character. */
export function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const encoding = first === 0xfe || first === 0 ? 'utf-16be' : first === 0xff || second === 0 ? 'utf-16le' : 'utf-8';
  return new TextDecoder(encoding).decode(bytes);
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

export class Line {
  constructor(
    readonly text: string,
    /** `file:number` */
    readonly place: string,
  ) {}

  fail(expected: string, found = this.text): never {
    const shown = JSON.stringify(found.length > 60 ? `${found.slice(0, 60)}…` : found);
    throw new TrafficError(`${this.place}: expected ${expected}, found ${shown}`);
  }

  amount(name: string, word = this.text): number {
    const value = DECIMAL.test(word) ? Number(word) : NaN;
    return value >= 0 && value < Infinity ? value : this.fail(`${name} to be a number ≥ 0, such as 1234.5`, word);
  }

  whole(name: string, word = this.text, least = 0, most = Infinity): number {
    const value = DECIMAL.test(word) ? Number(word) : NaN;
    if (Number.isSafeInteger(value) && value >= least && value <= most) return value;
    return this.fail(
      `${name} to be a whole number ${most < Infinity ? `from ${least} to ${most}` : `≥ ${least}`}`,
      word,
    );
  }
}

/** The value of each `<TAG>`, and the other lines, without blank ones and comments. */
export function splitLines(text: string, file: string): { header: Map<string, Line>; body: Line[] } {
  const header = new Map<string, Line>();
  const body: Line[] = [];
  text.split(/\r*\n|\r/).forEach((raw, index) => {
    // DOS ends a file with Ctrl-Z.
    const content = raw
      .replace(/[~#].*/s, '')
      .replaceAll('\x1a', '')
      .trim();
    const place = `${file}:${index + 1}`;
    const [, tag, value] = /^<([^>]*)>(.*)$/s.exec(content) ?? [];
    if (tag) header.set(tag.trim().toUpperCase().replace(/\s+/g, ' '), new Line(value.trim(), place));
    else if (content) body.push(new Line(content, place));
  });
  return { header, body };
}

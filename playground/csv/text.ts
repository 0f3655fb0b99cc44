/** From the bytes of a file to its text. */

/** A fault in the file, or a doubt about it that only its owner can settle. */
export class CsvError extends Error {}

/** What a byte-order mark says, or else the zero bytes that UTF-16 gives to digits and separators. */
function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = Array.from(bytes.subarray(0, 4), (byte) => byte.toString(16).padStart(2, '0')).join('');
  if (/^(504b0304|d0cf11e0)/.test(start))
    throw new CsvError('This is a workbook or an archive. Save the sheet as CSV.');
  if (/^(fffe0000|0000feff)/.test(start)) throw new CsvError('This file is in UTF-32. Save it as CSV in UTF-8.');
  if (start.startsWith('efbbbf')) return 'utf-8';
  if (start.startsWith('fffe')) return 'utf-16le';
  if (start.startsWith('feff')) return 'utf-16be';
  const head = bytes.subarray(0, 4096);
  const [even, odd] = [0, 1].map((side) => head.filter((byte, at) => !byte && at % 2 === side).length);
  if (Math.abs(even - odd) > head.length / 8) return odd > even ? 'utf-16le' : 'utf-16be';
  return undefined;
}

/** `legacy` is the encoding of a file that is not Unicode, which nothing in the file can tell. */
export function decodeText(bytes: Uint8Array, notes: string[], legacy = 'windows-1252'): string {
  const marked = markedEncoding(bytes);
  let text = new TextDecoder(marked ?? 'utf-8').decode(bytes);
  const faults = text.split('\ufffd').length - 1;
  // Legacy text is hardly ever valid UTF-8 by chance, so a file that mostly is has only some bytes astray.
  if (faults && (marked || (text.match(/[\x80-\ufffc]/g)?.length ?? 0) > faults))
    notes.push(`${faults} of the file’s characters could not be read, and stand as \ufffd.`);
  else if (faults) {
    text = new TextDecoder(legacy).decode(bytes);
    notes.push(`The file is not Unicode, and was read as ${legacy}. If names look wrong, choose another encoding.`);
  }
  // DOS ends a file with Ctrl-Z, and some programs pad one with zeros.
  let end = text.length;
  while (end && '\0\x1a'.includes(text[end - 1])) end--;
  text = text.slice(0, end).replace(/\r{1,2}\n|\r/g, '\n');
  if (!text.trim()) throw new CsvError('This file is empty.');
  if (!text.includes('\0')) return text;
  const line = text.slice(0, text.indexOf('\0')).split('\n').length;
  throw new CsvError(`Line ${line} has a zero byte, so this is not text or is damaged. Save the sheet as CSV.`);
}

/**
 * Removes what @assemblyscript/loader does when it is imported: it assigns `Object.hasOwn`, which throws where globals
 * are frozen, and it makes a `TextDecoder`, which some hosts lack. Every bundle that holds the loader goes through here.
 */
export const LOADER = /@assemblyscript[\\/]loader[\\/]index\.js$/;

const EDITS: [RegExp, string][] = [
  [/\/\*\* polyfill for Object\.hasOwn \*\/\s+Object\.hasOwn = [^]*?^\};/m, ''],
  [/^const utf16 = new TextDecoder.*/m, ''],
  // This call is in a `try` whose `catch` decodes by hand.
  [/utf16\.decode\(/, 'new TextDecoder("utf-16le", { fatal: true }).decode('],
];

export function withoutSideEffects(source: string): string {
  return EDITS.reduce((code, [pattern, replacement]) => {
    if (!pattern.test(code)) throw new Error(`@assemblyscript/loader has changed: it no longer matches ${pattern}`);
    return code.replace(pattern, replacement);
  }, source);
}

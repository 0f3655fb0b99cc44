/** Small helpers for the page. Text only ever goes in as text. */
import type { Effort } from '../remote/slices.js';

export function find<Found extends Element = HTMLElement>(within: ParentNode, selector: string): Found {
  const found = within.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

export const control = (panel: HTMLElement, name: string): HTMLInputElement => find(panel, `[name=${name}]`);

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export const row = (...cells: (Node | string)[]): HTMLElement =>
  element('tr', {}, ...cells.map((cell) => element('td', {}, cell)));

export const rounded = (value: number, digits = 3): string =>
  (value + 0).toLocaleString('en', {
    maximumSignificantDigits: digits,
    notation: value && Math.abs(Math.log10(Math.abs(value)) - 2) > 7 ? 'scientific' : 'standard',
  });

/** The value of a slider, after `scale`, which is also written beside it. */
export function readSlider(panel: HTMLElement, name: string, scale = (position: number) => position): number {
  const value = scale(control(panel, name).valueAsNumber);
  find(panel, `output.${name}`).textContent = rounded(value, 2);
  return value;
}

export function showEffort(panel: HTMLElement, { status, iterations, milliseconds }: Effort): void {
  const count = `${iterations} iteration${iterations === 1 ? '' : 's'}`;
  find(panel, '.status').textContent = `${status} · ${count} · ${rounded(milliseconds, 2)} ms`;
}

/** Takes a file that is dropped on the panel or picked with its button. */
export function onFile(panel: HTMLElement, take: (file: File) => Promise<void>): void {
  const picker = control(panel, 'file');
  picker.onchange = () => {
    if (picker.files?.length) void take(picker.files[0]);
    // Picking the same file again is then a change too.
    picker.value = '';
  };
  panel.ondragover = () => panel.classList.add('dropping');
  panel.ondragleave = () => panel.classList.remove('dropping');
  panel.ondrop = ({ dataTransfer }) => {
    panel.classList.remove('dropping');
    if (dataTransfer?.files.length) void take(dataTransfer.files[0]);
  };
}

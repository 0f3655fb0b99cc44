/** The built playground, used in Chromium. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PNG } from 'pngjs';
import { solveLP } from 'saddleform';
import { build, preview } from 'vite';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { seeded } from '../random.js';
import { executablePath, launch, NO_CHROMIUM } from '../runtimes/browser.js';

let outDir, server, browser, page;
/** Errors in the page, and requests to anywhere else. */
const faults = [];

beforeAll(async () => {
  if (!executablePath) return;
  outDir = mkdtempSync(join(tmpdir(), 'playground-'));
  const root = fileURLToPath(new URL('../../playground', import.meta.url));
  const config = { root, logLevel: 'error', build: { outDir, emptyOutDir: true } };
  await build(config);
  server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  const [url] = server.resolvedUrls.local;
  browser = await launch();
  page = await browser.newPage({ reducedMotion: 'reduce' });
  page.setDefaultTimeout(100_000);
  page.on('pageerror', (error) => faults.push(error.message));
  page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()));
  await page.goto(url);
}, 120_000);

afterAll(async () => {
  await browser?.close();
  await server?.close();
  if (outDir) rmSync(outDir, { recursive: true });
});

beforeEach(({ skip }) => skip(!executablePath, NO_CHROMIUM));
afterEach(() => expect(faults).toEqual([]));

const text = (selector) => page.textContent(selector);
const number = async (selector) => parseFloat(await text(selector));
const settled = (panel, state = 'done') => page.waitForSelector(`${panel}[data-state=${state}]`);
const cells = (panel) =>
  page.$$eval(`${panel} tbody tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

async function drop(panel, name, content) {
  const dataTransfer = await page.evaluateHandle(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      return transfer;
    },
    [name, [...Buffer.from(content)]],
  );
  await page.dispatchEvent(panel, 'drop', { dataTransfer });
  await page.locator(`${panel} :is(.source, .error)`, { hasText: name }).waitFor();
}

function png(width, height, shade) {
  const image = new PNG({ width, height });
  for (let j = 0; j < width * height; j++) image.data.set([...Array(3).fill(shade(j % width)), 255], 4 * j);
  return PNG.sync.write(image);
}

test('a plan has prices, shows its conflicts, and follows edits in its tables and its code', async () => {
  const outputs = (table) => page.locator(`#plan .${table} output`).allTextContents();
  const edit = async (label, value, state) => {
    await page.getByLabel(label, { exact: true }).first().fill(value);
    await settled('#plan', state);
  };
  await settled('#plan');
  expect(await outputs('products')).toEqual(['4', '0', '9', '0', '0', '-70']);
  expect(await outputs('resources')).toEqual(['300', '20', '110', '120', '31', '0']);

  await edit('Least table', '12');
  expect(await text('#plan .verdict')).toBe('No plan meets the limits on “wood” and “table” together.');
  expect(await page.locator('#plan .conflict').count()).toBe(2);
  await edit('Name', 'wood', 'failed');
  expect(await text('#plan .error')).toContain('used twice');
  await edit('Name', '<img src=x>');
  await edit('Least <img src=x>', '');
  await page.click('#plan [name=products]');
  await edit('profit per product 4', '1');
  expect(await text('#plan .verdict')).toContain('nothing holds back');
  await edit('Most product 4', '5');
  await page.getByLabel('Remove labour').click();
  await edit('Name', '__proto__');
  const values = new Function('solveLP', `${await text('#plan pre')} return values;`)(solveLP);
  expect(Object.keys(values)).toEqual(['__proto__', 'dresser', 'stool', 'product 4']);
  expect((await outputs('products')).filter((_, k) => k % 2 === 0).map(Number)).toEqual(
    Object.values(values).map((value) => expect.closeTo(value)),
  );
});

test('the sample image is denoised, and a dropped one follows the last of many slider moves', async () => {
  await settled('#image');
  expect(await number('#image .after output')).toBeGreaterThan((await number('#image .before output')) + 6);

  await drop(
    '#image',
    'step.png',
    png(40, 10, (x) => (x < 20 ? 50 : 200)),
  );
  for (const position of ['-1', '0.5', '-0.5', '1']) await page.fill('#image [name=weight]', position);
  await settled('#image');
  // Total variation moves each side of a step in by weight / width. Brightness is √3 times a grey.
  const shift = 255 / 20 / Math.sqrt(3);
  const row = await page.$eval('#image .after canvas', (canvas) => [
    ...canvas.getContext('2d').getImageData(0, 5, 40, 1).data,
  ]);
  expect(Math.abs(row[4 * 3] - 50 - shift)).toBeLessThan(1);
  expect(Math.abs(row[4 * 36 + 1] - 200 + shift)).toBeLessThan(1);
});

test('a blurred image is sharpened', async () => {
  await page.fill('#image [name=weight]', '0.1');
  await page.selectOption('#image [name=task]', 'deblur');
  await page.check('#image [name=damage]');
  await settled('#image');
  expect(await number('#image .after output')).toBeGreaterThan((await number('#image .before output')) + 3);
});

test('a large image is scaled down, a tiny one is taken, and another file is refused', async () => {
  await page.setInputFiles('#image [name=file]', {
    name: 'wide.png',
    mimeType: 'image/png',
    buffer: png(4000, 8, () => 90),
  });
  await page.locator('#image .source', { hasText: 'scaled down from 4000 × 8' }).waitFor();
  await settled('#image');
  expect(await page.getAttribute('#image .after canvas', 'width')).toBe('1000');
  await drop(
    '#image',
    'dot.png',
    png(1, 1, () => 90),
  );
  await settled('#image');
  await drop('#image', 'notes.txt', 'no image');
  expect(await text('#image .error')).toContain('not an image');
});

test('a CSV from a German Excel is fitted, and its names stay text', async () => {
  await settled('#fit');
  const { integer } = seeded(1);
  const rows = Array.from({ length: 30 }, () => [integer(1, 90), integer(1, 90)]).map(
    ([a, b]) => `Köln;${a};${(2.5 * a - 4 * b + 2000).toLocaleString('de', { minimumFractionDigits: 2 })} \x80;${b}`,
  );
  const name = '<img src=x onerror=alert(1)>';
  await page.fill('#fit [name=penalty]', '-4');
  await drop(
    '#fit',
    'sales.csv',
    Buffer.from(['sep=;', `Ort;Größe;Preis in \x80;${name}`, ...rows, 'Ulm;;5;5'].join('\r\n'), 'latin1'),
  );
  await settled('#fit');
  await page.selectOption('#fit [name=target]', 'Preis in €');
  await settled('#fit');
  expect(await cells('#fit')).toEqual([
    ['Größe', '', '2.5'],
    [name, '', '-4'],
  ]);
  expect(await text('#fit .summary')).toBe('30 rows · intercept 2,000 · R² 1.000');
  expect(await text('#fit .notes')).toMatch(/windows-1252.*Skipped “Ort”.*Skipped row 32 with missing cells/);

  await page.fill('#fit [name=penalty]', '0');
  await page.selectOption('#fit [name=loss]', 'huber');
  await page.uncheck('#fit tbody input >> nth=0');
  await settled('#fit');
  expect((await cells('#fit')).map((row) => row[2])).toEqual(['', '0']);
});

test('an ambiguous CSV waits for a choice', async () => {
  await page.fill('#fit [name=penalty]', '-4');
  await page.selectOption('#fit [name=loss]', 'squares');
  await drop('#fit', 'doubt.csv', 'x;y\n1;1.500\n2;3.000\n3;4.500\n5;7.500');
  await settled('#fit', 'failed');
  expect(await text('#fit .error')).toContain('Choose the decimal mark');
  await page.click('#fit summary');
  await page.selectOption('#fit [name=decimal]', 'comma');
  await settled('#fit');
  expect(await cells('#fit')).toEqual([['x', '', '1,500']]);
});

test('closing the bridge shortens every trip', async () => {
  const toggle = (name) => page.getByRole('switch', { name }).press('Enter');
  await page.fill('#roads [name=demand]', '4000');
  await settled('#roads');
  // All take the two lanes, at 5 + 40 minutes each, and the bridge.
  expect(await text('#roads .trip')).toBe('92.0 min');
  await page.getByText('Bridge', { exact: true }).click();
  await settled('#roads');
  // Half take each lane, at 5 + 20 minutes, and a motorway.
  expect(await text('#roads .trip')).toBe('75.0 min');
  await toggle('North lane');
  await toggle('South lane');
  await settled('#roads', 'failed');
  expect(await text('#roads .error')).toContain('No route');
  await toggle('South lane');
  await settled('#roads');
  expect(await text('#roads .trip')).toBe('95.0 min');
});

test('methods and schedules are compared', async () => {
  await page.selectOption('#race [name=against]', 'milliseconds');
  await page.selectOption('#race [name=problem]', 'robust');
  await settled('#race');
  const statuses = Object.fromEntries(await cells('#race'));
  const { plain, ...automatic } = statuses;
  expect(automatic).toEqual({ auto: 'solved', cyclic: 'solved', shuffled: 'solved', greedy: 'solved' });
  expect(['solved', 'iteration-limit']).toContain(plain);
});

test('the page fits a phone, with no text under 12 pixels', async () => {
  await page.setViewportSize({ width: 360, height: 740 });
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const sizes = await page.$$eval('main :is(p, th, td, label, pre, text, input, footer)', (parts) =>
    parts.map((part) => parseFloat(getComputedStyle(part).fontSize) * (part.getScreenCTM?.().a ?? 1)),
  );
  expect(Math.min(...sizes)).toBeGreaterThanOrEqual(12);
});

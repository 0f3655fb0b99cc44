import { control, find, onFile, readSlider, showEffort } from '../page/dom.js';
import { Remote } from '../remote/remote.js';
import { sampleImage } from './sample.js';
import type { Picture, View } from './worker.js';

/** Larger images are scaled down to this, which keeps the slider lively. */
const MAX_PIXELS = 120_000;
const MAX_SIDE = 1000;
const MAX_BYTES = 50e6;

/** The pixels of a file, on white where it is transparent, and what was done to them. */
async function readImage(file: File): Promise<[ImageData, string]> {
  const full = await createImageBitmap(file);
  const scale = Math.min(
    1,
    Math.sqrt(MAX_PIXELS / full.width / full.height),
    MAX_SIDE / Math.max(full.width, full.height),
  );
  const [width, height] = [full.width, full.height].map((side) => Math.max(1, Math.round(scale * side)));
  const note = scale < 1 ? `${file.name}, scaled down from ${full.width} × ${full.height}` : file.name;
  const small = await createImageBitmap(full, { resizeWidth: width, resizeHeight: height, resizeQuality: 'high' });
  full.close();
  const pen = new OffscreenCanvas(width, height).getContext('2d');
  if (!pen) throw new Error('this browser cannot draw off screen');
  pen.fillStyle = 'white';
  pen.fillRect(0, 0, width, height);
  pen.drawImage(small, 0, 0);
  return [pen.getImageData(0, 0, width, height), note];
}

export function startImage(panel: HTMLElement): void {
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const remote = new Remote<Picture, number, View>(worker, panel, ({ side, image, decibels, effort }) => {
    const { width, height } = image;
    const canvas = Object.assign(find<HTMLCanvasElement>(panel, `.${side} canvas`), { width, height });
    canvas.getContext('2d')?.putImageData(image, 0, 0);
    find(panel, `.${side} output`).textContent = decibels === undefined ? '' : `${decibels.toFixed(1)} dB`;
    if (effort) showEffort(panel, effort);
  });
  let image = sampleImage();

  const deblurs = (): boolean => control(panel, 'task').value === 'deblur';
  const weight = (): number => readSlider(panel, 'weight', (position) => (deblurs() ? 0.001 : 0.1) * 10 ** position);
  const load = (): void => {
    const blur = readSlider(panel, 'blur');
    control(panel, 'blur').disabled = !deblurs();
    remote.run(weight(), { image, blur: deblurs() ? blur : 0, damage: control(panel, 'damage').checked });
  };

  control(panel, 'weight').oninput = () => remote.run(weight());
  for (const name of ['task', 'blur', 'damage']) control(panel, name).oninput = load;
  onFile(panel, async (file) => {
    if (file.size > MAX_BYTES) return remote.settle(`${file.name} is over ${MAX_BYTES / 1e6} MB.`);
    try {
      [image, find(panel, '.source').textContent] = await readImage(file);
    } catch {
      return remote.settle(`${file.name} is not an image that this browser can read. Try PNG, JPEG or WebP.`);
    }
    control(panel, 'damage').checked = false;
    load();
  });
  load();
}

/** A drawn landscape, with the flat areas, ramps and sharp edges that show what restoration does. */
export function sampleImage(): ImageData {
  const [width, height] = [320, 240];
  const pen = new OffscreenCanvas(width, height).getContext('2d');
  if (!pen) throw new Error('this browser cannot draw off screen');
  const fill = (style: string | CanvasGradient, path: string): void => {
    pen.fillStyle = style;
    pen.fill(new Path2D(path));
  };
  const sky = pen.createLinearGradient(0, 0, 0, 160);
  ['#35508f', '#d9868a', '#f6cf94'].forEach((stop, k) => sky.addColorStop(k / 2, stop));
  fill(sky, 'M0 0H320V240H0Z');
  fill('#fff1cf', 'M186 88a28 28 0 1 0 56 0a28 28 0 1 0-56 0');
  fill('#6d5a8e', 'M0 130L62 62L104 108L132 84L196 140L256 100L320 146V170H0Z');
  fill('#f1e6ee', 'M62 62L82 84L70 80L62 92L54 80L42 84Z');
  fill('#3e4473', 'M0 160L40 128L110 160L170 134L240 164L320 136V170H0Z');
  fill('#2f7391', 'M0 168H320V240H0Z');
  fill('#f6d9a4', 'M186 176h56v4h-56ZM196 187h38v4h-38ZM205 198h20v3h-20Z');
  fill('#fafafa', 'M112 136V196H78ZM117 150L142 196H117Z');
  fill('#d8453b', 'M72 200H148L136 213H84Z');
  fill('#1d2742', 'M232 240L262 208H320V240Z');
  fill('#fafafa', 'M278 208L283 134H297L302 208Z');
  fill('#d8453b', 'M280 192l1-16h18l1 16ZM282 162l1-14h14l1 14ZM279 134L290 118L301 134Z');
  return pen.getImageData(0, 0, width, height);
}

/** Images as brightness and two colour differences, which are restored apart. The change of basis is orthonormal. */
const BASIS = [
  [1, 1, 1],
  [1, 0, -1],
  [1, -2, 1],
].map((axis) => axis.map((entry) => entry / Math.hypot(...axis)));

/** One channel for a grey image, else three. Red, green and blue count from 0 to 1. */
export function toChannels({ data, width, height }: ImageData): Float64Array[] {
  const channels = BASIS.map(([r, g, b]) =>
    new Float64Array(width * height).map((_, j) => (r * data[4 * j] + g * data[4 * j + 1] + b * data[4 * j + 2]) / 255),
  );
  const grey = channels.slice(1).every((channel) => channel.every((value) => Math.abs(value) < 1e-9));
  return grey ? channels.slice(0, 1) : channels;
}

export function toImage(channels: readonly Float64Array[], { width, height }: ImageData): ImageData {
  const image = new ImageData(width, height);
  const { data } = image;
  data.fill(255);
  for (let j = 0; j < width * height; j++) {
    for (let primary = 0; primary < 3; primary++) {
      let sum = 0;
      for (let k = 0; k < channels.length; k++) sum += BASIS[k][primary] * channels[k][j];
      data[4 * j + primary] = 255 * sum;
    }
  }
  return image;
}

/** The peak signal-to-noise ratio, in decibels. */
export function fidelity({ data, width, height }: ImageData, original: ImageData): number {
  let squares = 0;
  for (let j = 0; j < data.length; j++) squares += (data[j] - original.data[j]) ** 2;
  return 10 * Math.log10((255 ** 2 * 3 * width * height) / squares);
}

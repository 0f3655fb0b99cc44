import { normals } from '../random.js';

/** Made-up house sales, saved as a German spreadsheet would. Two columns have no bearing on the price. */
export function sampleCsv(): Uint8Array {
  const normal = normals(7);
  const lines = Array.from({ length: 240 }, (_, k) => {
    const area = Math.round(110 * Math.exp(0.3 * normal()));
    const rooms = Math.max(1, Math.round(area / 28 + 0.8 * normal()));
    const [age, station] = [35, 2.5].map((typical) => typical * Math.exp(0.5 * normal()));
    const [number, flowerpots] = [40, 6].map((scale) => Math.ceil(scale * Math.abs(normal())));
    const price = 90e3 + 2600 * area + 9e3 * rooms - 1100 * age - 16e3 * station + 24e3 * normal();
    const german = (value: number, digits = 0): string => value.toLocaleString('de', { maximumFractionDigits: digits });
    const town = ['Altdorf', 'Neustadt', 'Mühlbach'][k % 3];
    const cells = [town, area, rooms, k % 97 === 50 ? '' : german(age), german(station, 1), number, flowerpots];
    return [...cells, `${german(price)} €`].join(';');
  });
  const names = 'Town;Area (m²);Rooms;Age (years);To station (km);House number;Flowerpots;Price';
  return new TextEncoder().encode([names, ...lines].join('\r\n'));
}

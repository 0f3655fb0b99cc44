/** Reads networks and trip tables in the TNTP format of the Transportation Networks for Research collection. */
import type { Link, Network, Trip } from './model.js';
import { type Line, splitLines, TrafficError } from './text.js';

const COLUMNS = ['init_node', 'term_node', 'capacity', 'length', 'free_flow_time', 'b', 'power'];

const fieldsOf = ({ text }: Line): string[] => text.replace(/[\s;]*;$/, '').split(/\s+/);

function commonest(counts: number[]): number {
  const tally = new Map<number, number>();
  for (const count of counts) tally.set(count, (tally.get(count) ?? 0) + 1);
  return [...tally].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

function parseLink(line: Line, width: number, nodes?: number): Link {
  const fields = fieldsOf(line);
  if (fields.length < COLUMNS.length) line.fail(`a link: ${COLUMNS.join(' ')} … ;`);
  // A field too few or too many would shift the others into the wrong columns.
  if (fields.length !== width) line.fail(`${width} fields, as the other links have`);
  if (fields.some((field) => field.includes(';'))) line.fail('one link, with nothing after its ";"');
  const [from, to] = [0, 1].map((k) => line.whole(COLUMNS[k], fields[k], 1, nodes));
  const [capacity, , time, b, power] = [2, 3, 4, 5, 6].map((k) => line.amount(COLUMNS[k], fields[k]));
  if (capacity === 0 && time * b * power > 0) line.fail('capacity to be above 0, as the cost divides by it', fields[2]);
  return { from, to, capacity, time, b, power };
}

/** `file` names the text in messages. */
export function parseNetwork(text: string, file: string): Network {
  const { header, body } = splitLines(text, file);
  const count = (tag: string): number | undefined => header.get(tag)?.whole(`<${tag}>`);
  if (!body.length) throw new TrafficError(`${file}: expected a network, found no links`);
  const width = commonest(body.map((line) => fieldsOf(line).length));
  const nodes = count('NUMBER OF NODES');
  const links = body.map((line) => parseLink(line, width, nodes));
  if (count('NUMBER OF LINKS') !== links.length)
    header.get('NUMBER OF LINKS')?.fail(`<NUMBER OF LINKS> to be ${links.length}, as the file has that many`);
  return { links, zones: count('NUMBER OF ZONES'), firstThruNode: count('FIRST THRU NODE') ?? 1 };
}

/** A total that contradicts the header goes to `warn`, since people scale demands and leave the header alone. */
export function parseTrips(text: string, file: string, network: Network, warn?: (message: string) => void): Trip[] {
  const { header, body } = splitLines(text, file);
  if (!body.length && !header.size) throw new TrafficError(`${file}: expected a trip table, found nothing`);
  const declared = header.get('NUMBER OF ZONES');
  const zones = declared?.whole('<NUMBER OF ZONES>') ?? network.zones;
  if (zones !== (network.zones ?? zones)) declared?.fail(`<NUMBER OF ZONES> to be ${network.zones}, as in the network`);
  const trips: Trip[] = [];
  const seen = new Map<string, string>();
  let origin = 0;
  for (const line of body) {
    const [, named, rest = line.text] = /^origin\s*([^\s;:]*):?(.*)$/is.exec(line.text) ?? [];
    if (named !== undefined) origin = line.whole('the origin', named, 1, zones);
    if (!origin) line.fail('"Origin" and a zone');
    for (const entry of rest.split(';').filter((piece) => piece.trim())) {
      const words = entry.split(':').map((word) => word.trim());
      if (words.length !== 2) line.fail('"destination : demand;"', entry.trim());
      const destination = line.whole('the destination', words[0], 1, zones);
      const pair = `${origin} to ${destination}`;
      if (seen.has(pair)) line.fail(`no demand from ${pair} after that at ${seen.get(pair)}`, entry.trim());
      seen.set(pair, line.place);
      trips.push({ origin, destination, demand: line.amount('the demand', words[1]) });
    }
  }
  const stated = header.get('TOTAL OD FLOW');
  const total = trips.reduce((sum, { demand }) => sum + demand, 0);
  if (stated && Math.abs(stated.amount('<TOTAL OD FLOW>') - total) > 1e-5 * total)
    warn?.(`${stated.place}: <TOTAL OD FLOW> is ${stated.text}, but the demands add up to ${+total.toPrecision(12)}`);
  return trips;
}

import { travelTime } from '../../examples/traffic/model.js';
import { control, find, readSlider, showEffort } from '../page/dom.js';
import { Remote } from '../remote/remote.js';
import { PLACES, type Road, ROADS } from './network.js';
import type { Traffic } from './worker.js';

function draw(parent: Element, tag: string, attributes: Record<string, string | number>, text = ''): SVGElement {
  const shape = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  shape.textContent = text;
  return shape;
}

/** A road that is its own switch. The function returned shows its flow, or that it is closed. */
function drawRoad(map: Element, road: Road, toggle: () => void): (flow?: number) => void {
  const [from, to] = [PLACES[road.from - 1], PLACES[road.to - 1]];
  const group = draw(map, 'g', { class: 'road', role: 'switch', tabindex: 0, 'aria-label': road.name });
  const d = `M${from.x} ${from.y}L${to.x} ${to.y}`;
  const [, band] = ['bed', 'band', 'cars'].map((name) => draw(group, 'path', { d, class: name }));
  // Labels stand in the corners, and the bridge's beside it on three lines, so that they stay large on a phone.
  const [dx, dy] = [Math.sign(from.x + to.x - 2 * PLACES[1].x), Math.sign(from.y + to.y - 2 * PLACES[0].y)];
  const place = dx ? { x: PLACES[1].x * (1 + dx), y: PLACES[0].y + 104 * dy } : { x: from.x + 18, y: PLACES[0].y - 8 };
  const anchor = { ...place, 'text-anchor': dx > 0 ? 'end' : 'start' };
  draw(group, 'text', { ...anchor, dy: -4, class: 'name' }, road.name);
  const lines = (dx ? [12] : [12, 28]).map((down) => draw(group, 'text', { ...anchor, dy: down, class: 'figures' }));
  group.onclick = toggle;
  group.onkeydown = (event) => {
    if (event.key !== ' ' && event.key !== 'Enter') return;
    event.preventDefault();
    toggle();
  };
  return (flow) => {
    const cars = Math.max(0, Math.round(flow ?? 0));
    group.setAttribute('aria-checked', String(flow !== undefined));
    group.classList.toggle('empty', !cars);
    band.style.strokeWidth = String(Math.min(20, Math.sqrt(cars) / 4.5));
    const figures = flow === undefined ? ['closed'] : [`${cars} cars`, `${travelTime(road, flow).toFixed(0)} min`];
    lines.forEach((line, k) => (line.textContent = dx ? figures.join(' · ') : (figures[k] ?? '')));
  };
}

export function startRoads(panel: HTMLElement): void {
  const map = find(panel, 'svg');
  const open = ROADS.map(() => true);
  const roads = ROADS.map((road, k) =>
    drawRoad(map, road, () => {
      open[k] = !open[k];
      load();
    }),
  );
  for (const { name, x, y } of PLACES) {
    draw(map, 'circle', { cx: x, cy: y, r: 25 });
    draw(map, 'text', { x, y, dy: 4, 'text-anchor': 'middle', class: 'name' }, name);
  }

  const demand = (): number => readSlider(panel, 'demand');
  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const remote = new Remote<boolean[], number, Traffic>(worker, panel, ({ flows, effort }) => {
    roads.forEach((show, k) => show(flows[k]));
    const minutes = ROADS.reduce((sum, road, k) => sum + (flows[k] ?? 0) * travelTime(road, flows[k] ?? 0), 0);
    find(panel, '.trip').textContent = `${(minutes / demand()).toFixed(1)} min`;
    showEffort(panel, effort);
  });

  function load(): void {
    roads.forEach((show, k) => show(open[k] ? 0 : undefined));
    find(panel, '.trip').textContent = '–';
    find(panel, '.status').textContent = '';
    remote.run(demand(), open);
  }

  control(panel, 'demand').oninput = () => remote.run(demand());
  load();
}

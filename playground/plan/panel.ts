import type { LP } from 'saddleform';
import { control, element, find, rounded, row, showEffort } from '../page/dom.js';
import { Remote } from '../remote/remote.js';
import { codeOf, faultOf, type Line, modelOf, objectiveOf, sample } from './sheet.js';
import type { Answer } from './worker.js';

const MOST_LINES = 12;
const KINDS = ['products', 'resources'] as const;
type Kind = (typeof KINDS)[number];

const listed = (names: readonly string[]): string =>
  new Intl.ListFormat('en-GB').format(names.map((name) => `“${name}”`));

function verdictOf({ status, objective, conflict = [], ray = {} }: Answer, goal: string): string {
  if (status === 'solved') return `The best plan has a ${goal} of ${rounded(objective, 8)}.`;
  if (status === 'infeasible')
    return `No plan meets the limits on ${listed(conflict)}${conflict.length > 1 ? ' together' : ''}.`;
  if (status !== 'unbounded') return 'No answer was found.';
  return `The ${goal} has no bound, since nothing holds back ${listed(Object.keys(ray).filter((name) => ray[name]))}.`;
}

export function startPlan(panel: HTMLElement): void {
  const sheet = sample();
  const body = (name: string): HTMLTableSectionElement => find(panel, `.${name} tbody`);

  function show(answer?: Answer): void {
    const solved = answer?.status === 'solved' ? answer : undefined;
    const figures = {
      products: [solved?.values, solved?.reducedCosts],
      resources: [solved?.constraintValues, solved?.shadowPrices],
    };
    for (const kind of KINDS) {
      sheet[kind].forEach(({ name }, k) => {
        const line = body(kind).rows[k];
        line.classList.toggle('conflict', !!answer?.conflict?.includes(name));
        line.querySelectorAll('output').forEach((output, at) => {
          const numbers = figures[kind][at];
          output.value = numbers ? rounded(numbers[name], 5) : '–';
        });
      });
    }
    find(panel, '.verdict').textContent = answer ? verdictOf(answer, objectiveOf(sheet)) : '';
    if (answer) showEffort(panel, answer);
    else find(panel, '.status').textContent = '';
  }

  const worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  const remote = new Remote<LP, undefined, Answer>(worker, panel, show);

  function solve(): void {
    const message = panel.querySelector('input:invalid') ? 'Correct the number that is marked.' : faultOf(sheet);
    if (message) return (show(), remote.refuse(message));
    const model = modelOf(sheet);
    find(panel, 'pre').textContent = codeOf(model);
    remote.run(undefined, model);
  }

  function numberInput(
    ariaLabel: string,
    value: number | undefined,
    set: (value?: number) => void,
    placeholder = '',
  ): HTMLElement {
    const input = element('input', { type: 'number', step: 'any', value: String(value ?? ''), placeholder, ariaLabel });
    input.oninput = () => {
      set(input.value ? input.valueAsNumber : undefined);
      solve();
    };
    return input;
  }

  function drawUnits(): void {
    const totals = [objectiveOf(sheet), ...sheet.resources.map(({ name }) => name)];
    find(panel, '.units thead tr').replaceChildren(...['Per unit', ...totals].map((name) => element('th', {}, name)));
    body('units').replaceChildren(
      ...sheet.products.map(({ name }, j) =>
        row(
          name,
          ...totals.map((total, i) =>
            numberInput(`${total} per ${name}`, sheet.units[j][i], (value) => (sheet.units[j][i] = value), '0'),
          ),
        ),
      ),
    );
  }

  function lineOf(kind: Kind, line: Line, k: number): HTMLElement {
    const name = element('input', { value: line.name, maxLength: 24, ariaLabel: 'Name' });
    const limits = (['min', 'max'] as const).map((side) =>
      numberInput('', line[side], (value) => (line[side] = value), kind === 'products' && side === 'min' ? '0' : ''),
    );
    const remove = element('button', { className: 'remove' }, '×');
    const label = (): void =>
      [...limits, remove].forEach((part, at) => (part.ariaLabel = `${['Least', 'Most', 'Remove'][at]} ${line.name}`));
    label();
    name.oninput = () => {
      line.name = name.value.trim();
      label();
      drawUnits();
      solve();
    };
    remove.onclick = () => {
      sheet[kind].splice(k, 1);
      if (kind === 'products') sheet.units.splice(k, 1);
      else for (const unit of sheet.units) unit.splice(k + 1, 1);
      draw();
    };
    return row(name, ...limits, element('output', {}), element('output', {}), remove);
  }

  function draw(): void {
    for (const kind of KINDS) {
      body(kind).replaceChildren(...sheet[kind].map((line, k) => lineOf(kind, line, k)));
      control(panel, kind).disabled = sheet[kind].length >= MOST_LINES;
    }
    drawUnits();
    solve();
  }

  for (const kind of KINDS) {
    control(panel, kind).onclick = () => {
      let count = sheet[kind].length;
      const name = (): string => `${kind.slice(0, -1)} ${count}`;
      do count++;
      while (sheet[kind].some((line) => line.name === name()));
      sheet[kind].push({ name: name() });
      if (kind === 'products') sheet.units.push([]);
      draw();
    };
  }
  const direction = control(panel, 'direction');
  direction.oninput = () => {
    sheet.direction = direction.value as typeof sheet.direction;
    draw();
  };
  draw();
}

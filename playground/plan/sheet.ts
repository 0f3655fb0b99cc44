/** The plan as the page holds it, and as `solveLP` takes it. */
import type { LP, LPBounds } from 'saddleform';

/** A product or a resource. A limit that is left out is open, except that a product's least amount is then 0. */
export interface Line {
  name: string;
  min?: number;
  max?: number;
}

export interface Sheet {
  direction: 'maximize' | 'minimize';
  readonly products: Line[];
  readonly resources: Line[];
  /** For each product: what one unit adds to the objective, and then to each resource. */
  readonly units: (number | undefined)[][];
}

export const sample = (): Sheet => ({
  direction: 'maximize',
  products: [{ name: 'table' }, { name: 'dresser' }, { name: 'stool', max: 20 }],
  resources: [
    { name: 'wood', max: 300 },
    { name: 'labour', max: 110 },
    { name: 'paint', max: 40 },
  ],
  units: [
    [1200, 30, 5, 1],
    [1600, 20, 10, 3],
    [250, 10, 1, 1],
  ],
});

export const objectiveOf = ({ direction }: Sheet): string => (direction === 'maximize' ? 'profit' : 'cost');

/** What is wrong with the names, if anything. */
export function faultOf(sheet: Sheet): string | undefined {
  const names = [objectiveOf(sheet), ...[...sheet.products, ...sheet.resources].map(({ name }) => name)];
  if (names.includes('')) return 'Give each product and resource a name.';
  const repeated = names.find((name, k) => names.indexOf(name) < k);
  return repeated && `“${repeated}” is used twice. Choose another name.`;
}

export function modelOf(sheet: Sheet): LP {
  const { direction, products, resources, units } = sheet;
  const objective = objectiveOf(sheet);
  const totals = [objective, ...resources.map(({ name }) => name)];
  const limits = (lines: Line[]): Record<string, LPBounds> =>
    Object.fromEntries(lines.map(({ name, min, max }) => [name, { min, max }]));
  const bounded = products.filter(({ min, max }) => (min ?? max) !== undefined);
  return {
    direction,
    objective,
    constraints: limits(resources),
    variables: Object.fromEntries(
      products.map(({ name }, j) => [name, Object.fromEntries(totals.map((total, i) => [total, units[j][i]]))]),
    ),
    bounds: bounded.length ? limits(bounded) : undefined,
  };
}

function literalOf(value: unknown, indent?: string): string {
  if (typeof value !== 'object' || !value) return JSON.stringify(value).replace(/^"(\w*)"$/, "'$1'");
  const members = Object.entries(value).flatMap(([name, entry]) => {
    const key = name === '__proto__' ? `['${name}']` : /^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name);
    return entry === undefined
      ? []
      : `${key}: ${literalOf(entry, indent === '' && name === 'variables' ? '  ' : undefined)}`;
  });
  if (!members.length) return '{}';
  return indent === undefined
    ? `{ ${members.join(', ')} }`
    : `{\n${members.map((text) => `${indent}  ${text},\n`).join('')}${indent}}`;
}

/** A program that solves the model. */
export const codeOf = (model: LP): string =>
  `const { values, shadowPrices, conflict } = solveLP(${literalOf(model, '')});`;

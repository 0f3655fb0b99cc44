/**
 * Tells male penguins from female by a logistic regression that keeps or drops overlapping groups of features.
 * Data: Kristen Gorman and Palmer Station Antarctica LTER (CC0), by way of vega-datasets.
 */
import { latentGroupL2, logistic, minimize } from 'saddleform';
import { completeRecords, standardised } from './common/datasets.js';
import { fixed, isScript } from './common/script.js';

type Penguin = Record<string, string | number>;

const MEASURES = ['Beak Length (mm)', 'Beak Depth (mm)', 'Flipper Length (mm)', 'Body Mass (g)'];
const LABELS = [
  ['Species', 'Chinstrap'],
  ['Species', 'Gentoo'],
  ['Island', 'Dream'],
  ['Island', 'Torgersen'],
];
export const GROUPS = { beak: [0, 1], lengths: [0, 2], bulk: [1, 3], species: [4, 5], island: [6, 7] };
export const WEIGHT = 6;

export function loadPenguins(): { X: number[][]; signs: number[] } {
  const birds = completeRecords<Penguin>('penguins.json').filter(({ Sex }) => Sex === 'MALE' || Sex === 'FEMALE');
  const X = standardised(birds, [
    ...MEASURES.map((measure) => (bird: Penguin) => Number(bird[measure])),
    ...LABELS.map(
      ([column, label]) =>
        (bird: Penguin) =>
          Number(bird[column] === label),
    ),
  ]);
  return { X, signs: birds.map(({ Sex }) => (Sex === 'MALE' ? 1 : -1)) };
}

/** The latent group lasso writes w as a sum of one vector for each group, so what it keeps is a union of groups. */
export function train(X: number[][], signs: number[]) {
  const margins = { w: X.map((row, i) => row.map((entry) => signs[i] * entry)), bias: signs.map((sign) => [sign]) };
  return minimize({
    variables: { w: X[0].length, bias: 1 },
    terms: [
      { fn: logistic(), of: margins },
      { fn: latentGroupL2({ groups: Object.values(GROUPS), weight: WEIGHT }), of: 'w' },
    ],
  });
}

if (isScript(import.meta.url)) {
  const { X, signs } = loadPenguins();
  const { status, iterations, x } = train(X, signs);
  console.log(`${status} after ${iterations} iterations`);
  [...MEASURES, ...LABELS.map((label) => label.join(' '))].forEach((name, j) =>
    console.log(name.padEnd(20), fixed([x.w[j]])),
  );
  const right = X.filter((row, i) => signs[i] * row.reduce((sum, entry, j) => sum + entry * x.w[j], x.bias[0]) > 0);
  console.log(`right about ${right.length} of the ${X.length} penguins it was trained on`);
}

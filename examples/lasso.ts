/** Fits a lasso to the fuel economy of cars: `npm start`. */
import { loadCars } from './lasso/cars.js';
import { dualityGap, fitLasso } from './lasso/fit.js';

const { names, X, y } = loadCars();
const weight = 0.25 * y.length;
console.log(`Miles per gallon of ${y.length} cars against ${names.length} standardised features, weight ${weight}`);
console.log('Data: the StatLib Datasets Archive, by way of vega-datasets\n');

const fit = fitLasso(X, y, weight, { verbose: true });

console.log(`\nstatus: ${fit.status} after ${fit.iterations} iterations\n`);
const print = (name: string, value: number): void =>
  console.log(`  ${name.padEnd(16)}${(value ? value.toFixed(4) : '0').padStart(9)}`);
print('(intercept)', fit.x.intercept[0]);
names.forEach((name, j) => print(name, fit.x.w[j]));

const { objective, gap } = dualityGap(X, y, weight, fit.x.w, fit.x.intercept[0]);
console.log(`\nobjective: ${objective.toFixed(6)}`);
console.log(`relative duality gap, computed apart from the solver: ${(gap / objective).toExponential(1)}`);
if (fit.status !== 'solved') process.exitCode = 1;

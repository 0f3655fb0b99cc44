/** Cars of 1970 to 1982, from the StatLib Datasets Archive by way of vega-datasets. */
import { completeRecords, standardised } from '../common/datasets.js';

interface Car {
  Miles_per_Gallon: number;
  Cylinders: number;
  Displacement: number;
  Horsepower: number;
  Weight_in_lbs: number;
  Acceleration: number;
  Year: string;
  Origin: string;
}

const FEATURES: Record<string, (car: Car) => number> = {
  cylinders: (car) => car.Cylinders,
  displacement: (car) => car.Displacement,
  horsepower: (car) => car.Horsepower,
  weight: (car) => car.Weight_in_lbs,
  acceleration: (car) => car.Acceleration,
  year: (car) => parseInt(car.Year),
  'made in USA': (car) => Number(car.Origin === 'USA'),
  'made in Japan': (car) => Number(car.Origin === 'Japan'),
};

export function loadCars(): { names: string[]; X: number[][]; y: number[] } {
  const cars = completeRecords<Car>('cars.json');
  return {
    names: Object.keys(FEATURES),
    X: standardised(cars, Object.values(FEATURES)),
    y: cars.map((car) => car.Miles_per_Gallon),
  };
}

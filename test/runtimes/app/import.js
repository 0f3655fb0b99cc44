import * as library from 'saddleform';
import { exercise } from './exercise.js';

console.log(JSON.stringify(await exercise(library)));

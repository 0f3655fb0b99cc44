import * as library from 'saddleform';
import { exercise } from './exercise.js';

globalThis.report = exercise(library);

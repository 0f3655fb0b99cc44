import { exercise } from './exercise.js';
import * as library from './node_modules/saddleform/dist/index.js';

globalThis.report = exercise(library).catch(({ message }) => ({ message }));

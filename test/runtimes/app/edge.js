import * as library from 'saddleform';
import { exercise } from './exercise.js';

export default { fetch: async () => Response.json(await exercise(library)) };

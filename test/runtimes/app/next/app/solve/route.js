import * as library from 'saddleform';
import { exercise } from '../../../exercise.js';

export const runtime = 'edge';

export const GET = async () => Response.json(await exercise(library));

import * as library from 'saddleform';
import * as entry from 'saddleform/model';
import { modelled } from './modelled.js';

export default { fetch: async () => Response.json(modelled(library, entry)) };

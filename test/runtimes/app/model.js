import * as library from 'saddleform';
import * as entry from 'saddleform/model';
import { modelled } from './modelled.js';

console.log(JSON.stringify(modelled(library, entry)));

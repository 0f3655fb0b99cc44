const entries = [require('saddleform'), require('saddleform/model')];

import('./modelled.js').then(({ modelled }) => console.log(JSON.stringify(modelled(...entries))));

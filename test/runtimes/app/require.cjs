const library = require('saddleform');

import('./exercise.js').then(async ({ exercise }) => console.log(JSON.stringify(await exercise(library))));

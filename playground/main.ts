import { startFit } from './fit/panel.js';
import { startImage } from './image/panel.js';
import { find } from './page/dom.js';
import { startPlan } from './plan/panel.js';
import { startRace } from './race/panel.js';
import { startRoads } from './roads/panel.js';

// Left to the browser, a file dropped beside a panel would replace the page.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());

startPlan(find(document, '#plan'));
startImage(find(document, '#image'));
startFit(find(document, '#fit'));
startRoads(find(document, '#roads'));
startRace(find(document, '#race'));

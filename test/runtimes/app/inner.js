import './plain.js';

postMessage(await globalThis.report);

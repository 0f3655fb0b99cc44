export type { Game, GameResult, GameStart, Player, SharedConstraint } from './game.js';
export type { LP, LPBounds, LPResult, LPStart } from './lp/types.js';
export type { Sets } from './sets.js';
export type { VI, VIPart, VIResult, VIStart } from './vi.js';
export { rowBlocks } from './rows.js';

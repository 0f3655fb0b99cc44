import type { Proposal } from '../../engine/method.js';

export const proposeInteriorPoint: Proposal = () => undefined;

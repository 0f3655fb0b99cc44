import type { Proposal } from '../../engine/method.js';

export const proposeNewton: Proposal = () => undefined;

/** The constants that a user states for a forward operator. */
import { NONNEGATIVE, POSITIVE } from '../../input/check.js';
import { Site } from '../define.js';

export interface Constants {
  /** β in ⟨u − w, Au − Aw⟩ ≥ β·‖Au − Aw‖². */
  readonly cocoercivity?: number;
  /** χ in ‖Au − Aw‖ ≤ χ·‖u − w‖. */
  readonly lipschitz?: number;
}

export function checkConstants({ cocoercivity, lipschitz }: Constants, site: Site): Constants {
  if (cocoercivity !== undefined)
    site.number(cocoercivity, 'cocoercivity', { ...POSITIVE, max: Infinity, text: 'a number > 0' });
  if (lipschitz !== undefined) site.number(lipschitz, 'lipschitz', NONNEGATIVE);
  return { cocoercivity, lipschitz };
}

import type { Generator } from './generator';
import type { Model } from './model';

/** Models and generators that belong together: a built-in folder, or a plugin. */
export interface Family {
  readonly models: readonly Model[];
  readonly generators: readonly Generator[];
}

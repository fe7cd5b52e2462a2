import type { Family } from '../contract';

export const ppcaFamily: Family = { models: [], generators: [] };

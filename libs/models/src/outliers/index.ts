import type { Family } from '../contract';

export const outlierFamily: Family = { models: [], generators: [] };

import type { Family } from '../contract';

export const tensorRegressionFamily: Family = { models: [], generators: [] };

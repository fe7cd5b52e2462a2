import type { Family } from '../contract';

export const yieldCurveFamily: Family = { models: [], generators: [] };

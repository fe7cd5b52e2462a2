import type { Family } from '../contract';
import { factorModel } from './generator';
import { ppca } from './model';

export const ppcaFamily: Family = { models: [ppca], generators: [factorModel] };

export { fitPpca, type PpcaFit, type PpcaParameters, ppcaScores } from './fit';
export { type PpcaOptions, ppcaOptionsSchema } from './options';
export { type SEstimate, sEstimate, type SEstimateOptions } from './s-estimator/s-estimate';
export type { TableInput } from './table';

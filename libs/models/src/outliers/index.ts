import type { Family } from '../contract';
import { bayesFactor } from './bayes-factor';
import { matrixOutliers } from './matrix-outliers';

export const outlierFamily: Family = { models: [bayesFactor], generators: [matrixOutliers] };

export type { Esd, EsdStep } from './evidence/esd';
export type { MatrixInput } from './forecast/covariance';
export type { MatrixSeries } from './library/input';
export * from './library/monitoring';
export * from './library/posterior';
export { type WeightedChiSquare, weightedChiSquareTail } from './library/weighted-chi-square';
export type { DriverRow, MonitorRow } from './report/logbook';

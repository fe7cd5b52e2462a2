import type { Family } from '../contract';
import { art } from './art/model';
import { tensorRegression } from './generators/tensor-regression';
import { tensorVar } from './generators/tensor-var';

export const tensorRegressionFamily: Family = { models: [art], generators: [tensorVar, tensorRegression] };

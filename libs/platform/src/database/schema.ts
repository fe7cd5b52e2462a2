import { DatasetVersionEntity } from '../datasets/dataset-version.entity';
import { ExperimentEntity } from '../experiments/experiment.entity';
import { Experiments1797800000000 } from './migrations/1797800000000-experiments';

export const entities = [DatasetVersionEntity, ExperimentEntity];

/** A released migration is never edited: add another. */
export const migrations = [Experiments1797800000000];

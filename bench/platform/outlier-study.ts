import type { SpecInput, Task } from '@gosset/experiment';

export const design = { rows: 30, columns: 10, length: 100, outlierAt: 80, shift: 1 };
export const STUDY_WINDOW = 79;

/** The outlier study with known covariances, whose replications are quick enough to show any overhead. */
export const studyTask = {
  seed: 1,
  data: { generator: 'matrix-outliers', params: { ...design, pattern: '3x2' } },
  model: 'bayes-factor',
  params: { covariance: 'known', window: STUDY_WINDOW },
  detailed: false,
} satisfies Task;

export function studySpec(replications: number): SpecInput {
  const { data, model, params } = studyTask;
  return { data, methods: [{ model, params }], replications };
}

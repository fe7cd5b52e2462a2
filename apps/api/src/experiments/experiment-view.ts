import type { ExperimentSummary } from '@gosset/experiment';
import type { ExperimentEntity } from '@gosset/platform';

export function summarise(experiment: ExperimentEntity): ExperimentSummary {
  const { id, name, status, error, cells, total, done, failed, reused, underway } = experiment;
  const fraction = Math.min(1, (done + underway) / total);
  return {
    id,
    name,
    status,
    error,
    createdAt: experiment.createdAt.toISOString(),
    startedAt: experiment.startedAt?.toISOString() ?? null,
    finishedAt: experiment.finishedAt?.toISOString() ?? null,
    progress: {
      cells,
      total,
      done,
      failed,
      reused,
      fraction,
      secondsRemaining: secondsRemaining(experiment),
    },
  };
}

/** At the rate since it last began to run, once its slow start no longer dominates that. */
function secondsRemaining({
  status,
  total,
  done,
  underway,
  resumedAt,
  doneAtResume,
}: ExperimentEntity): number | null {
  const gained = done + underway - doneAtResume;
  if (status !== 'running' || !resumedAt || gained <= 0) return null;
  const elapsed = (Date.now() - resumedAt.getTime()) / 1000;
  const isWarm = elapsed >= 3 && gained >= 0.1 * (total - doneAtResume);
  if (!isWarm && elapsed < 20) return null;
  return Math.max(0, Math.round(((total - done - underway) * elapsed) / gained));
}

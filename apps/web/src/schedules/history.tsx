import type { RunEstimate, ScheduleRun, Trigger } from '@gosset/experiment';
import type { Chart } from '@gosset/models';
import {
  describeKeys,
  unique,
  Figure,
  formatEstimate,
  formatNumber,
  interval95,
  inWords,
  Table,
  type Column,
} from '@gosset/report';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { linkTo } from '../shell/route';
import { Badge } from '../ui/badge';
import { Select } from '../ui/field';
import { formatTime } from '../ui/time';

const maxLines = 8;
const triggers: Record<Trigger, string> = {
  created: 'first run',
  cron: 'on time',
  data: 'new data',
  manual: 'on request',
};
const deliveries = {
  none: '',
  pending: 'Not yet delivered to the webhook.',
  delivered: 'Delivered to the webhook.',
  abandoned: 'The webhook could not be reached.',
};

const estimateColumns: Column<RunEstimate>[] = [
  { heading: 'Cell', value: ({ keys }) => describeKeys(keys) },
  { heading: 'Metric', value: ({ metric }) => metric },
  { heading: 'Value', numeric: true, value: ({ mean, mcse }) => formatEstimate(mean, mcse) },
  {
    heading: 'Change',
    numeric: true,
    value: ({ change }) => (change === null ? '' : (change > 0 ? '+' : '') + formatNumber(change)),
  },
];

/** A schedule's runs, newest first, and how its estimates moved over them. */
export function History({ runs }: { runs: readonly ScheduleRun[] }): VNode {
  const [chosen, setChosen] = useState('');
  const estimated = runs.filter(({ estimates }) => estimates.length);
  const [latest] = estimated;
  const metrics = unique(
    latest?.estimates
      .toSorted((a, b) => Number(b.headline) - Number(a.headline))
      .map(({ metric }) => metric) ?? [],
  );
  const metric = metrics.includes(chosen) ? chosen : metrics[0];
  return (
    <>
      {estimated.length > 1 && (
        <>
          <div class="choosers">
            <Select
              label="Metric"
              value={metric}
              options={metrics.map((name) => [name, inWords(name)])}
              onChange={setChosen}
            />
          </div>
          <Figure chart={historyChart(estimated.toReversed(), metric)} />
        </>
      )}
      {latest && (
        <Table
          title={`Estimates of run ${latest.number}`}
          rows={latest.estimates}
          columns={estimateColumns}
          caption="A change is from the last completed run before."
        />
      )}
      <section class="card" aria-label="Runs">
        <h3>Runs</h3>
        {runs.map((run) => (
          <Run key={run.number} {...run} />
        ))}
      </section>
    </>
  );
}

function Run({
  number,
  status,
  trigger,
  startedAt,
  datasets,
  experimentId,
  finding,
  error,
  warnings,
  events,
}: ScheduleRun): VNode {
  return (
    <article class="run">
      <p class="row">
        <strong>
          {experimentId ? <a href={linkTo('experiments', experimentId)}>Run {number}</a> : `Run ${number}`}
        </strong>
        <Badge status={status} />
        <span class="soft small">{[formatTime(startedAt), triggers[trigger], ...datasets].join(' · ')}</span>
      </p>
      {finding && <p>{finding}</p>}
      {error && !events.some(({ message }) => message.includes(error)) && (
        <p class="notice failure small">{error}</p>
      )}
      {events.map(({ type, message, delivery }) => (
        <p class={`notice small ${type === 'run.failed' ? 'failure' : ''}`}>
          {message} <span class="soft">{deliveries[delivery]}</span>
        </p>
      ))}
      {warnings.map((warning) => (
        <p class="notice warning small">{warning}</p>
      ))}
    </article>
  );
}

function historyChart(runs: readonly ScheduleRun[], metric: string): Chart {
  const rows = runs.flatMap(({ number, estimates }) =>
    estimates
      .filter((estimate) => estimate.metric === metric)
      .map(({ keys, mean, mcse }) => ({ number, cell: describeKeys(keys), mean, ...interval95(mean, mcse) })),
  );
  const cells = unique(rows.map(({ cell }) => cell));
  const channels = { x: 'number', color: cells.length > 1 ? 'cell' : undefined };
  return {
    title: `${inWords(metric)} from run to run`,
    caption: cells.length > maxLines ? `The first ${maxLines} of ${cells.length} cells.` : undefined,
    x: { label: 'Run' },
    y: { label: inWords(metric) },
    data: rows.filter(({ cell }) => cells.indexOf(cell) < maxLines),
    layers: [
      { mark: 'interval', ...channels, lower: 'lower', upper: 'upper' },
      { mark: 'line', ...channels, y: 'mean' },
      { mark: 'dot', ...channels, y: 'mean' },
    ],
  };
}

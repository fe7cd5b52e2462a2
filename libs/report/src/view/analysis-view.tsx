import type { Analysis, Comparison } from '@gosset/experiment';
import type { ComponentChildren, VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Document, isScalar, visit } from 'yaml';
import { BacktestSection, ScoresByCell } from '../backtest/backtest-view';
import { unique } from '../collections';
import { countOf } from '../format';
import { levelOf } from '../study/quantities';
import { rankedStudy, rankingChart } from '../study/ranking';
import type { Study } from '../study/study';
import { Figure } from './figure';
import { Notices } from './notices';
import { Table } from './table';
import { keyColumns, PerformanceTables, RankingTable, SummaryTable } from './tables';

export interface Part {
  readonly id: string;
  readonly title: string;
  readonly body: ComponentChildren;
}

/** The finding, and straight after it everything that qualifies it. */
export function Opening({ study }: { study: Study }): VNode {
  const { finding, counts } = study.analysis;
  const warnings = study.analysis.warnings.filter((each) => !each.unusedCriterion);
  const asides = study.analysis.warnings.filter((each) => each.unusedCriterion);
  return (
    <div class="stack">
      <p class="finding">{finding}</p>
      {counts.failed > 0 && (
        <p class="notice failure">
          {countOf(counts.failed, 'replication')} failed. The figures leave them out, which can bias a mean.
          See Failures.
        </p>
      )}
      {warnings.length > 0 && (
        <section aria-label="Warnings">
          <h2 class="eyebrow">{countOf(warnings.length, 'warning')}</h2>
          <Notices study={study} notices={warnings} kind="warning" />
        </section>
      )}
      {asides.length > 0 && (
        <details>
          <summary class="soft small">
            Criteria that are unreliable here, and that no ranking uses:{' '}
            {unique(asides.map((each) => each.unusedCriterion)).join(', ')}
          </summary>
          <Notices study={study} notices={asides} kind="warning" />
        </details>
      )}
    </div>
  );
}

/** The parts that follow the opening. A report and the app each bring their own `charts` and `fits`. */
export function partsOf(
  study: Study,
  { charts, fits }: Record<'charts' | 'fits', ComponentChildren>,
): Part[] {
  const { backtest, comparison, counts, exhibits, failures, performance, summary } = study.analysis;
  const scored = backtest?.rows.some(({ n }) => n > 0) && { backtest, level: levelOf(study.analysis) };
  // On a single sample the fit itself matters most. Over many, how the metrics move does.
  const oneSample = counts.replications === counts.cells && study.factors.every(({ ofMethod }) => ofMethod);
  const pictures = [
    { id: 'charts', title: 'Charts', body: charts },
    { id: 'fits', title: exhibits.length > 1 ? 'Fits' : 'Fit', body: fits },
  ];
  const parts = [
    { id: 'backtest', title: 'Backtest', body: scored && <BacktestSection {...scored} /> },
    {
      id: 'ranking',
      title: 'Ranking',
      body: comparison?.rows.some(({ rank }) => rank !== null) && (
        <Ranking study={study} comparison={comparison} />
      ),
    },
    ...(oneSample ? pictures.reverse() : pictures),
    {
      id: 'tables',
      title: 'Tables',
      body: backtest
        ? scored && <ScoresByCell {...scored} />
        : [summary, performance].some((rows) => rows.some(({ n }) => n)) && <Tables study={study} />,
    },
    {
      id: 'failures',
      title: 'Failures',
      body: failures.length && <Notices study={study} notices={failures} kind="failure" />,
    },
    { id: 'spec', title: 'Spec', body: <SpecView analysis={study.analysis} /> },
  ];
  return parts.filter(({ body }) => body);
}

export function describeSize({ backtest, counts, spec }: Analysis): string {
  if (backtest)
    return `${countOf(backtest.origins, 'origin')} · ${countOf(counts.replications, 'fit')} · seed ${spec.seed}`;
  return `${countOf(counts.cells, 'cell')} · ${countOf(counts.replications, 'replication')} · seed ${spec.seed}`;
}

function Ranking({ study: whole, comparison }: { study: Study; comparison: Comparison }): VNode {
  const study = useMemo(() => rankedStudy(whole, comparison), [whole, comparison]);
  const chart = useMemo(() => rankingChart(study, comparison), [study, comparison]);
  return (
    <div class="stack">
      <Figure chart={chart} />
      <RankingTable study={study} comparison={comparison} />
    </div>
  );
}

function Tables({ study }: { study: Study }): VNode {
  const { alarms } = study.analysis;
  type Alarm = (typeof alarms)[number];
  return (
    <div class="stack">
      <SummaryTable study={study} />
      <PerformanceTables study={study} />
      {alarms.length > 0 && (
        <Table<Alarm>
          title="Alarms"
          rows={alarms}
          columns={[
            ...keyColumns(study.factors, ({ keys }: Alarm) => keys),
            { heading: 'period', value: ({ period }) => period },
            ...(alarms.some(({ cell }) => cell)
              ? [{ heading: 'cell', value: ({ cell }: Alarm) => cell }]
              : []),
            { heading: 'message', value: ({ message }) => <span class="prose">{message}</span> },
          ]}
        />
      )}
    </div>
  );
}

function SpecView({ analysis: { spec, notes } }: { analysis: Analysis }): VNode {
  return (
    <div class="card stack">
      <pre tabIndex={0}>{specText(spec)}</pre>
      {notes.length > 0 && (
        <div>
          <h3>How the data were read</h3>
          <ul class="soft">
            {notes.map((note) => (
              <li>{note}</li>
            ))}
          </ul>
        </div>
      )}
    </div>
  );
}

/** YAML, with lists of plain values on one line as users write them. */
export function specText(spec: unknown): string {
  const document = new Document(spec, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_key, list) {
      list.flow = list.items.every(isScalar);
    },
  });
  return document.toString({ flowCollectionPadding: false, lineWidth: 100 });
}

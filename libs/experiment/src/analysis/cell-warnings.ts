import { counted, rounded, suggest } from '@gosset/data';
import type { Warning } from '@gosset/models';
import type { Cell } from '../plan/plan';
import type { Outcome } from '../run/outcome';
import { NAMING_WARNINGS } from '../run/record/record-result';
import type { Spec } from '../spec/schema';
import { quantityName, targetQuantity } from '../spec/settings';
import type { PerformanceRow, SummaryRow } from './analysis';
import type { CellTally } from './cell-tally';
import { asSentence, type Notices } from './notices';
import { isPartOf } from './precision';

interface CellRows {
  readonly summary: readonly SummaryRow[];
  readonly performance: readonly PerformanceRow[];
  readonly estimands: readonly string[];
}

const NO_WARNINGS: readonly Warning[] = [];

/** Release 0.1.0 stored warnings unchecked, so those that are malformed are left out. */
export function warningsOf({ warnings }: Outcome): readonly Warning[] {
  return Array.isArray(warnings) ? warnings.filter((each) => typeof each?.message === 'string') : NO_WARNINGS;
}

export function countWarnings(
  notices: Notices,
  cell: Cell,
  replication: number,
  warnings: readonly Warning[],
  unusedCriteria: readonly string[],
): void {
  for (const [index, { code = 'warning', message, metrics }] of warnings.entries()) {
    // One fit may have several warnings of a code, each with its own subject.
    const earlier = warnings.slice(0, index).filter((other) => other.code === code).length;
    const kind = NAMING_WARNINGS.includes(code) ? message : `${code} ${earlier}`;
    const unused = metrics?.length === 1 && unusedCriteria.includes(metrics[0]) ? metrics[0] : undefined;
    notices.add(code, message, cell, replication, kind, unused);
  }
}

export function warnOfInfiniteMeans(notices: Notices, cell: Cell, summary: readonly SummaryRow[]): void {
  for (const { metric } of summary.filter((row) => row.n > 0 && row.mean === null)) {
    const message = `${metric} is infinite in some replications, so it has no mean.`;
    notices.add('infinite-metric', message, cell, 1, `infinite ${metric}`);
  }
}

/** Warns of a precision target that was missed, that says nothing, or that had nothing to measure. */
export function warnOfPrecision(
  notices: Notices,
  spec: Spec,
  { cell, count, failed }: CellTally,
  rows: CellRows,
): void {
  const { replications } = spec;
  const quantity = targetQuantity(spec);
  if (!quantity || typeof replications === 'number') return;
  const measured =
    typeof quantity === 'string'
      ? rows.summary.filter(({ metric }) => metric === quantity)
      : rows.performance.filter(
          (row) => isPartOf(row.estimand, quantity.estimand) && row.measure === quantity.measure,
        );
  const mcse = measured.reduce((largest, row) => Math.max(largest, row.mcse ?? -1), -1);
  const [name, target] = [quantityName(quantity), replications.until.mcse];
  const after = `after ${counted(count, 'replication')}`;
  if (mcse === 0) {
    const message = `${name} had not varied ${after}, so its error of 0 may hide rare events; raise min.`;
    notices.add('constant-metric', message, cell);
  } else if (mcse > target && count >= replications.max) {
    const message = `The Monte Carlo error of ${name} is ${rounded(mcse, 2)} ${after}, above ${target}; raise max.`;
    notices.add('precision-missed', message, cell);
  } else if (
    measured.length === 0 &&
    typeof quantity !== 'string' &&
    count >= replications.min &&
    failed < count
  ) {
    const isKnown = rows.estimands.some((each) => isPartOf(each, quantity.estimand));
    const remedy = isKnown ? 'choose another measure' : suggest(quantity.estimand, rows.estimands);
    const message = asSentence(`There is no ${name}, so the cell stopped ${after}; ${remedy}`);
    notices.add('precision-missed', message, cell, 1, 'no target');
  }
}

import { listOf, rounded } from '@gosset/data';
import { describeCandidate } from '../plan/keys';
import type { Plan } from '../plan/plan';
import type { Outcome } from '../run/outcome';
import type { Comparison, ComparisonRow, SummaryRow } from './analysis';
import type { CellTally } from './cell-tally';
import { Notices } from './notices';
import { rankContenders, type Contender } from './ranking';

interface Entrant extends Contender {
  readonly summary: readonly SummaryRow[];
}

/** A lead of fewer standard errors than this is not called clear. */
const clearLead = 2;

export function isClearlyBehind({ difference, differenceSe }: ComparisonRow): boolean {
  return differenceSe !== null && Math.abs(Number(difference)) > clearLead * differenceSe;
}

export function inRankOrder(rows: readonly ComparisonRow[]): ComparisonRow[] {
  return rows.filter((row) => row.rank !== null).sort((a, b) => Number(a.rank) - Number(b.rank));
}

/** Ranks the candidates one data cell at a time, and notes what makes a ranking doubtful. */
export class ComparisonTally {
  readonly caveats = new Notices();
  private readonly rows: ComparisonRow[] = [];
  private entrants: Entrant[] = [];
  private doubted = new Set<number>();

  constructor(
    private readonly plan: Plan,
    private readonly metric: string,
  ) {}

  noteWarnings(cell: number, { warnings }: Outcome): void {
    if (warnings?.some((warning) => warning.metrics?.includes(this.metric))) this.doubted.add(cell);
  }

  addCell(tally: CellTally, summary: readonly SummaryRow[]): void {
    const { cell } = tally;
    const mean = summary.find((row) => row.metric === this.metric)?.mean ?? null;
    this.entrants.push({
      cell,
      mean,
      summary,
      values: tally.values(this.metric),
      terms: tally.terms?.[this.metric],
    });
    if (this.plan.cells[cell.index + 1]?.group !== cell.group) this.closeGroup();
  }

  result(): Comparison {
    return {
      metric: this.metric,
      better: this.signOf(this.metric) > 0 ? 'lower' : 'higher',
      rows: this.rows,
    };
  }

  private signOf(metric: string): number {
    return this.plan.metrics.find(({ name }) => name === metric)?.better === 'higher' ? -1 : 1;
  }

  private closeGroup(): void {
    const rows = rankContenders(this.entrants, this.signOf(this.metric));
    for (const row of rows) this.rows.push(row);
    const [leader, ...others] = inRankOrder(rows);
    if (leader) {
      const caveats = {
        'close-ranking': this.closeRivals(leader, others),
        'criteria-disagree': this.disagreement(leader),
        'unreliable-ranking': this.unreliability(),
        'incomplete-ranking': this.incompleteness(),
      };
      for (const [code, message] of Object.entries(caveats)) {
        if (message) this.caveats.add(code, message, this.plan.cells[leader.cell]);
      }
    }
    this.entrants = [];
    this.doubted = new Set();
  }

  private closeRivals(leader: ComparisonRow, others: readonly ComparisonRow[]): string | undefined {
    const rival = others.find((row) => row.differenceSe !== null && !isClearlyBehind(row));
    return (
      rival &&
      `${describeCandidate(leader.keys)} is not clearly ahead of ${describeCandidate(rival.keys)}: they differ in ` +
        `${this.metric} by ${rounded(Math.abs(Number(rival.difference)), 3)}, with a standard error of ` +
        `${rounded(Number(rival.differenceSe), 3)}.`
    );
  }

  private disagreement(leader: ComparisonRow): string | undefined {
    if (!this.plan.criteria.includes(this.metric)) return undefined;
    const choices = new Map<string, string[]>();
    for (const criterion of this.plan.criteria) {
      const rows = this.entrants.flatMap(({ summary }) =>
        summary.filter((row) => row.metric === criterion && row.mean !== null),
      );
      const score = (row: SummaryRow): number => this.signOf(criterion) * Number(row.mean);
      const [best] = rows.sort((a, b) => score(a) - score(b));
      const own = rows.find((row) => row.cell === leader.cell);
      if (!own || score(own) === score(best)) continue;
      const choice = describeCandidate(best.keys);
      choices.set(choice, [...(choices.get(choice) ?? []), criterion]);
    }
    if (choices.size === 0) return undefined;
    const others = [...choices].map(([choice, criteria]) => `${choice} by ${listOf(criteria, 'and')}`);
    return `The criteria disagree: the leader is ${describeCandidate(leader.keys)} by ${this.metric}, but ${others.join('; ')}.`;
  }

  private unreliability(): string | undefined {
    const names = this.namesOf((entrant) => this.doubted.has(entrant.cell.index));
    return (
      names && `${this.metric} is unreliable for ${names}, and so is the ranking; the other warnings say why.`
    );
  }

  private incompleteness(): string | undefined {
    const names = this.namesOf(({ summary }) => {
      const row = summary.find(({ metric }) => metric === this.metric);
      return row !== undefined && (row.failed > 0 || (row.n > 0 && row.mean === null));
    });
    return (
      names && `Some fits of ${names} failed or gave no finite ${this.metric}. The ranking leaves those out.`
    );
  }

  private namesOf(isConcerned: (entrant: Entrant) => boolean): string {
    const names = this.entrants.filter(isConcerned).map(({ cell }) => describeCandidate(cell.keys));
    return listOf(names.length > 5 ? [...names.slice(0, 4), `${names.length - 4} more`] : names, 'and');
  }
}

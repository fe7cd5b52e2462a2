import type { Cell } from '../plan/plan';
import type { ComparisonRow, Figure } from './analysis';
import { figure, rowOf } from './figures';
import { addToMoments, noMoments, standardDeviation } from './moments';

/** A candidate's values of the metric that ranks. */
export interface Contender {
  readonly cell: Cell;
  readonly mean: Figure;
  /** One a replication, NaN where there is none. */
  readonly values: Float64Array;
  /** The per-period terms of the first replication. */
  readonly terms?: readonly number[];
}

/** Ranks the candidates of one data cell. `sign` is 1 where lower is better, and −1 otherwise. */
export function rankContenders(contenders: readonly Contender[], sign: number): ComparisonRow[] {
  const ranked = contenders
    .filter((each) => each.mean !== null)
    .sort((a, b) => sign * (Number(a.mean) - Number(b.mean)));
  const ranks = new Map<Figure, number>();
  ranked.forEach(({ mean }, place) => ranks.set(mean, ranks.get(mean) ?? place + 1));
  const [leader] = ranked;
  const shares = winShares(ranked, sign);
  return contenders.map((contender) => ({
    ...rowOf(contender.cell),
    rank: ranks.get(contender.mean) ?? null,
    value: contender.mean,
    difference: contender.mean === null ? null : contender.mean - Number(leader.mean),
    differenceSe: contender.mean === null ? null : figure(differenceError(contender, leader)),
    winShare: figure(shares.get(contender) ?? NaN),
  }));
}

function differenceError(contender: Contender, leader: Contender): number {
  if (contender === leader) return 0;
  // Replications on a dataset repeat the fit, not the sample, so their spread would claim too much.
  const isOneSample = 'block' in leader.cell.task.data || leader.values.length === 1;
  if (isOneSample && contender.terms && leader.terms) return termsError(contender.terms, leader.terms);
  return pairedError(contender, leader);
}

/** √T times the spread of the per-period differences (Vehtari, Gelman and Gabry 2017, equation 24). */
function termsError(terms: readonly number[], leaderTerms: readonly number[]): number {
  if (terms.length !== leaderTerms.length) return NaN;
  const differences = noMoments();
  terms.forEach((term, period) => addToMoments(differences, term - leaderTerms[period]));
  return Math.sqrt(differences.n) * standardDeviation(differences);
}

/**
 * The standard error of a difference of two means, summed over each replication's influence on it. It is the
 * usual paired error when both have every replication, and still holds when they share only some.
 */
function pairedError(first: Contender, second: Contender): number {
  const [a, b] = [first, second].map(({ values, mean }) => {
    const n = values.reduce((count, value) => count + (Number.isNaN(value) ? 0 : 1), 0);
    const scale = n < 2 ? NaN : 1 / Math.sqrt(n * (n - 1));
    return (index: number): number =>
      index < values.length && !Number.isNaN(values[index]) ? (values[index] - Number(mean)) * scale : 0;
  });
  let variance = 0;
  const last = Math.max(first.values.length, second.values.length);
  for (let index = 0; index < last; index++) variance += (a(index) - b(index)) ** 2;
  return Math.sqrt(variance);
}

/** Over the replications that all have run. A tie is shared, and a failure loses. */
function winShares(contenders: readonly Contender[], sign: number): Map<Contender, number> {
  const wins = new Float64Array(contenders.length);
  const common = contenders.reduce((least, each) => Math.min(least, each.values.length), Infinity);
  let contests = 0;
  for (let index = 0; contenders.length > 0 && index < common; index++) {
    let best = Infinity;
    let ties = 0;
    for (const { values } of contenders) {
      const score = sign * values[index];
      if (score < best) [best, ties] = [score, 1];
      else if (score === best) ties++;
    }
    if (ties === 0) continue;
    contests++;
    contenders.forEach(({ values }, place) => {
      if (sign * values[index] === best) wins[place] += 1 / ties;
    });
  }
  return new Map(contenders.map((contender, place) => [contender, wins[place] / contests]));
}

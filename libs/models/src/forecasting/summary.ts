import { mean, quantile, standardDeviation } from '@gosset/stats';
import { Matrix, summarizeRows, workspace } from '@gosset/tensor';
import { range } from './cells';

export type Summary = Readonly<Record<'mean' | 'sd' | 'q025' | 'q975', number>>;

const TAIL = 0.025;

export function summarize(values: Float64Array): Summary {
  return summarizeEachRow(Matrix.wrap(values, 1, values.length))[0];
}

/** `draws` has a row for each number, and a column for each draw. */
export function summarizeEachRow(draws: Matrix): Summary[] {
  if (draws.columns < 2) return range(draws.rows).map((row) => plainSummary(draws.row(row)));
  const [low, high] = [TAIL, 1 - TAIL].map((probability) => (draws.columns - 1) * probability);
  return workspace(() => {
    const found = summarizeRows(draws, Math.floor(low), Math.floor(high));
    return range(draws.rows).map((row) => {
      const sd = found.get(1, row);
      if (!(sd < Infinity)) return plainSummary(draws.row(row));
      const q025 = interpolated(low, found.get(2, row), found.get(3, row));
      return {
        mean: found.get(0, row),
        sd,
        q025,
        q975: interpolated(high, found.get(4, row), found.get(5, row)),
      };
    });
  });
}

function plainSummary(values: readonly number[]): Summary {
  const centre = mean(values);
  if (Number.isNaN(centre)) return { mean: NaN, sd: NaN, q025: NaN, q975: NaN };
  return {
    mean: centre,
    sd: standardDeviation(values),
    q025: quantile(values, TAIL),
    q975: quantile(values, 1 - TAIL),
  };
}

/** Between two neighbours in the sorted values, as `quantile` does it. */
function interpolated(position: number, below: number, above: number): number {
  const rank = Math.floor(position);
  return position === rank || above === below
    ? below
    : (rank + 1 - position) * below + (position - rank) * above;
}

/** The 95% intervals of many numbers whose draws are too many to hold. Only each number's extreme draws are kept. */
export class RunningIntervals {
  private readonly kept: number;
  /** For each number its lowest values, rising, and the same of its negatives. */
  private readonly tails: readonly Float64Array[];
  /** The last of each, side by side so that most draws touch nothing else. */
  private readonly bars: readonly Float64Array[];

  constructor(
    count: number,
    private readonly draws: number,
  ) {
    this.kept = Math.floor((draws - 1) * TAIL) + 2;
    this.tails = [0, 1].map(() => new Float64Array(count * this.kept).fill(Infinity));
    this.bars = [0, 1].map(() => new Float64Array(count).fill(Infinity));
  }

  add(values: Float64Array): void {
    const [[lows, highs], [lowBars, highBars]] = [this.tails, this.bars];
    for (let i = 0; i < values.length; i++) {
      if (values[i] < lowBars[i]) lowBars[i] = insert(values[i], lows, i * this.kept, this.kept);
      if (-values[i] < highBars[i]) highBars[i] = insert(-values[i], highs, i * this.kept, this.kept);
    }
  }

  /** The 2.5% and 97.5% quantiles of one number, once all the draws are in. */
  interval(index: number): [number, number] {
    const last = (index + 1) * this.kept - 1;
    const [low, high] = this.tails.map((tail) =>
      interpolated((this.draws - 1) * TAIL, tail[last - 1], tail[last]),
    );
    return [low, 0 - high];
  }
}

/** Puts a value into a rising list, whose last one drops out, and gives the new last. */
function insert(value: number, list: Float64Array, start: number, length: number): number {
  let at = start + length - 1;
  for (; at > start && list[at - 1] > value; at--) list[at] = list[at - 1];
  list[at] = value;
  return list[start + length - 1];
}

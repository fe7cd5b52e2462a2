import { axpy, vector } from '@gosset/tensor';
import type { Panel } from './panel';

/** Taking away a period with this many times the newest one's energy would leave its rounding error behind. */
const SWAMPING_ENERGY = 1e10;

/** The latest periods that the monitor has let in, with their running sum. */
export class MovingWindow {
  readonly periods: number[] = [];
  /** The sum of the periods that have no gaps. */
  readonly sum: Float64Array;
  private periodsWithGaps = 0;

  /** An expanding window has an infinite capacity. */
  constructor(
    private readonly panel: Panel,
    private readonly capacity: number,
  ) {
    this.sum = vector(panel.cells);
  }

  get length(): number {
    return this.periods.length;
  }

  get hasGaps(): boolean {
    return this.periodsWithGaps > 0;
  }

  add(period: number): void {
    this.periods.push(period);
    this.tally(period, 1);
    if (this.length <= this.capacity) return;
    const oldest = this.periods.shift() as number;
    this.tally(oldest, -1);
    const { energies } = this.panel;
    if (!(energies[oldest] <= SWAMPING_ENERGY * energies[period])) this.sumAfresh();
  }

  private tally(period: number, sign: 1 | -1): void {
    if (this.panel.hasGaps(period)) this.periodsWithGaps += sign;
    else axpy(sign, this.panel.values[period], this.sum);
  }

  private sumAfresh(): void {
    this.sum.fill(0);
    this.periodsWithGaps = 0;
    for (const period of this.periods) this.tally(period, 1);
  }
}

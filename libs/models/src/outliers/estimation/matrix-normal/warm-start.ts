// A moving window's cell products change by two periods at a time, and alternating on them is several times faster
// than on the residuals. They square the condition number, so far from their origin they give only a start for `fitComplete`.
import { findFixedPoint } from '@gosset/stats';
import {
  addOuter,
  axpy,
  CellProducts,
  dot,
  invertCholesky,
  Matrix,
  multiply,
  multiplyAAt,
  multiplyABt,
  multiplyAtB,
  packedSize,
  solveLower,
  tryCholesky,
  vector,
  workspace,
} from '@gosset/tensor';
import { type Covariance, firstDependent, normalize, whiten } from './covariance';
import type { Panel, Shape } from '../../data/panel';
import type { Sample } from '../../data/sample';

/** 32 MB. */
export const MAX_PRODUCTS = 2 ** 22;
/** With fewer multiplications in a step on the residuals, there is nothing worth saving. */
const MIN_WORK = 2e5;
/** A little inside the tolerance of the fit, so that the two agree. */
const SEARCH = { tolerance: 4e-9, maxSteps: 50 };
/** Taking away a period with this mean square would leave its rounding error behind. */
const MAX_REMOVED_RATIO = 1e6;

/** Within this factor of the origin's standard deviations, the products lose too few digits to matter. */
const MAX_DRIFT = 10;

export interface WarmFit {
  readonly covariance: Covariance;
  /** Whether it needs no step on the residuals to confirm it. */
  readonly isFinal: boolean;
}

/** Finds the covariances of one window after another, nearly to the last digit. */
export class WarmStart {
  private readonly products: CellProducts;
  /** The products are of periods less this centre, whitened by this covariance. */
  private readonly origin: Covariance & { readonly centre: Float64Array };
  private held: readonly number[] = [];
  private arrivals = 0;

  constructor(private readonly panel: Panel) {
    const { rows, columns, cells } = panel;
    this.products = new CellProducts(rows, columns);
    this.origin = {
      centre: vector(cells),
      rowRoot: Matrix.zeros(rows, rows),
      columnRoot: Matrix.zeros(columns, columns),
    };
  }

  /** Whether it saves time on windows of this length. */
  static isWorthwhile({ rows, columns }: Shape, length: number): boolean {
    const [products, work] = [
      packedSize(rows) * packedSize(columns),
      length * rows * columns * (rows + columns),
    ];
    return products <= MAX_PRODUCTS && work >= Math.max(MIN_WORK, 8 * products);
  }

  /** From the fit of an earlier window, to that of these periods, which have no gaps. Undefined if it cannot tell. */
  improve(earlier: Covariance, periods: readonly number[], { centre }: Sample): WarmFit | undefined {
    if (!this.slideTo(periods)) this.rebuild(periods, centre, earlier);
    const { rowRoot, columnRoot } = this.origin;
    const order = columnRoot.rows;
    const mean = this.standardize(centre);
    let roots: Covariance | undefined;
    const step = (column: Float64Array): Float64Array | undefined => {
      roots = this.alternate(Matrix.wrap(column, order, order), mean, periods.length);
      return roots && multiplyAAt(roots.columnRoot).data;
    };
    const start = multiplyAAt(solveLower(columnRoot, earlier.columnRoot.clone()));
    if (findFixedPoint(step, start.data, SEARCH) && roots) {
      const covariance = {
        rowRoot: multiply(rowRoot, roots.rowRoot),
        columnRoot: multiply(columnRoot, roots.columnRoot),
      };
      const isNear = [...roots.rowRoot.diagonal(), ...roots.columnRoot.diagonal()].every(
        (spread) => spread < MAX_DRIFT && spread > 1 / MAX_DRIFT,
      );
      const isCentred = dot(mean.data, mean.data) < MAX_DRIFT ** 2 * this.panel.cells;
      const isRegular = firstDependent(covariance.rowRoot) < 0 && firstDependent(covariance.columnRoot) < 0;
      return { covariance, isFinal: isNear && isCentred && isRegular };
    }
    // The origin no longer suits the data, so the next window gets a new one.
    this.arrivals = Infinity;
    return undefined;
  }

  /** Σ given V, and then V given Σ, scaled to a mean variance of 1. */
  private alternate(column: Matrix, mean: Matrix, length: number): Covariance | undefined {
    const { products, panel } = this;
    const givenRoot = tryCholesky(column);
    if (!givenRoot) return undefined;
    const ofColumns = invertCholesky(givenRoot);
    const row = multiplyABt(
      multiply(mean, ofColumns),
      mean,
      products.rowScatter(ofColumns),
      -1 / panel.columns,
      1 / (length * panel.columns),
    );
    const rowRoot = tryCholesky(row);
    if (!rowRoot) return undefined;
    const ofRows = invertCholesky(rowRoot);
    const columnRoot = tryCholesky(
      multiplyAtB(
        mean,
        multiply(ofRows, mean),
        products.columnScatter(ofRows),
        -1 / panel.rows,
        1 / (length * panel.rows),
      ),
    );
    return columnRoot && normalize({ rowRoot, columnRoot });
  }

  /** False if the products had better be summed afresh, as they are once a whole window has passed. */
  private slideTo(periods: readonly number[]): boolean {
    const [before, after] = [new Set(this.held), new Set(periods)];
    const arriving = periods.filter((period) => !before.has(period));
    this.arrivals += arriving.length;
    if (this.arrivals >= periods.length) return false;
    const leaving = this.held.filter((period) => !after.has(period));
    const isSafe = (period: number): boolean => {
      const { data } = this.standardize(this.panel.at(period));
      return dot(data, data) <= MAX_REMOVED_RATIO * this.panel.cells;
    };
    if (!leaving.every(isSafe)) return false;
    this.exchange(leaving, arriving, periods);
    return true;
  }

  private rebuild(
    periods: readonly number[],
    centre: Float64Array,
    { rowRoot, columnRoot }: Covariance,
  ): void {
    this.origin.centre.set(centre);
    this.origin.rowRoot.copyFrom(rowRoot);
    this.origin.columnRoot.copyFrom(columnRoot);
    this.products.clear();
    this.arrivals = 0;
    this.exchange([], periods, periods);
  }

  private exchange(leaving: readonly number[], arriving: readonly number[], window: readonly number[]): void {
    const periods = [...leaving, ...arriving];
    workspace(() => {
      const table = this.panel.gather(periods);
      addOuter(table, this.origin.centre, vector(periods.length).fill(-1));
      this.products.add(
        whiten(table, this.origin),
        periods.map((_, at) => (at < leaving.length ? -1 : 1)),
      );
    });
    this.held = [...window];
  }

  private standardize(cells: Float64Array): Matrix {
    const deviations = axpy(-1, this.origin.centre, vector(cells));
    return whiten(Matrix.wrap(deviations, this.panel.rows, this.panel.columns), this.origin);
  }
}

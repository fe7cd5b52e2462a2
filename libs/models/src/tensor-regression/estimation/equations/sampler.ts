import type { Random } from '@gosset/stats';
import {
  invertLower,
  Matrix,
  multiplyAAt,
  scaleColumns,
  solveLower,
  vector,
  workspace,
} from '@gosset/tensor';
import { regressorCount } from '../../data/design';
import type { RegressionData } from '../../data/regression-data';
import type { HeldOut, Sampler } from '../regression';
import { Equation } from './equation';
import type { NoisePrior } from './noise-priors';
import { equationLogDensities } from './predictive';
import type { ShrinkagePrior } from './priors';
import { Regressors } from './regressors';
import { maxNarrowRegressors } from './systems';

export interface Specification {
  /** Whether each equation also takes the current values of the earlier cells, as in `var`. */
  readonly recursive: boolean;
  readonly prior: ShrinkagePrior;
  readonly noise: (cell: number) => NoisePrior;
  readonly noiseMoves: number;
  /** The prior variance of the intercept of the centred data, in units of σ². */
  readonly interceptVariance: number;
}

/** Independent regressions, one for each cell, reported in reduced form and in the data's units. */
export class EquationSampler implements Sampler {
  readonly equations: readonly Equation[];
  readonly state: readonly Float64Array[];
  private readonly data: Regressors;
  private readonly hasIntercept: boolean;

  constructor(
    private readonly source: RegressionData,
    private readonly specification: Specification,
    private readonly random: Random,
  ) {
    const { terms, periods, cells } = source.design;
    const { recursive, prior, noise, interceptVariance } = specification;
    this.hasIntercept = terms.some(({ kind }) => kind === 'intercept');
    this.data = new Regressors(
      source,
      this.hasIntercept ? interceptVariance : 0,
      maxNarrowRegressors(periods),
    );
    const shared = this.data.positions.length;
    this.equations = cells.map(
      (_, cell) =>
        new Equation(this.data, shared + cell, shared + (recursive ? cell : 0), prior, noise(cell)),
    );
    this.state = this.equations.flatMap(({ state }) => state);
  }

  /** The global scales start spread out, so that R-hat can tell chains that have not met. */
  initialize(): void {
    for (const equation of this.equations) {
      const size = equation.coefficients.length;
      equation.start(
        1,
        Math.exp(2 * this.random.normal()) / (1 + size),
        0,
        this.random.fillNormal(vector(size)),
      );
      equation.scales.precisions.fill(1);
    }
  }

  sweep(): void {
    if (this.source.responseVaries) this.data.refresh();
    for (const equation of this.equations)
      workspace(() => equation.sweep(this.random, this.specification.noiseMoves));
  }

  write(coefficients: Float64Array, covariances: Float64Array): void {
    const cells = this.equations.length;
    const dense = this.writeStructural(Matrix.wrap(coefficients, cells, regressorCount(this.source.design)));
    const variances = this.equations.map(
      ({ noiseVariance }, cell) => noiseVariance * this.cellSize(cell) ** 2,
    );
    if (!this.specification.recursive) return covariances.set(variances);
    // From C y = B x + e to y = C⁻¹ B x + C⁻¹ e.
    const current = this.currentEffects();
    solveLower(current, dense);
    multiplyAAt(
      scaleColumns(invertLower(current), variances.map(Math.sqrt)),
      Matrix.wrap(covariances, cells, cells),
    );
  }

  logPrior(): number {
    return this.equations.reduce((sum, equation) => sum + workspace(() => equation.logPrior()), 0);
  }

  rescaleErrors(factor: number): void {
    for (const equation of this.equations) equation.rescaleNoise(factor);
  }

  logPriorOfRescaling(factor: number): number {
    return this.equations.reduce((total, equation) => total + equation.logPriorOfRescaling(factor), 0);
  }

  predict(heldOut: HeldOut, random: Random): Matrix[] {
    if (this.source.responseVaries) this.data.refresh();
    return equationLogDensities(this.equations, this.data, this.specification.recursive, heldOut, random);
  }

  private cellSize(cell: number): number {
    return this.data.sources[this.data.positions.length + cell].size;
  }

  private writeStructural(dense: Matrix): Matrix {
    const { positions, sources } = this.data;
    dense.data.fill(0);
    this.equations.forEach(({ coefficients, intercept }, cell) => {
      const size = this.cellSize(cell);
      for (let j = 0; j < positions.length; j++)
        dense.set(cell, positions[j], (coefficients[j] * size) / sources[j].size);
      if (this.hasIntercept) dense.set(cell, dense.columns - 1, intercept * size);
    });
    return dense;
  }

  /** C: unit lower triangular, with minus the coefficients on current values below the diagonal. */
  private currentEffects(): Matrix {
    const shared = this.data.positions.length;
    const current = Matrix.identity(this.equations.length);
    this.equations.forEach(({ coefficients }, cell) => {
      for (let earlier = 0; earlier < cell; earlier++) {
        current.set(
          cell,
          earlier,
          (-coefficients[shared + earlier] * this.cellSize(cell)) / this.cellSize(earlier),
        );
      }
    });
    return current;
  }
}

import {
  axpy,
  Contraction,
  dot,
  Matrix,
  multiplyABt,
  multiplyAtx,
  multiplyAx,
  outerProduct,
  scale,
  vector,
} from '@gosset/tensor';
import { type Noise, type RegressionDraw, regressionDraw, ShrunkGaussian } from '../shared/gaussian';
import type { TensorLayout } from './layout';
import { type ShrinkageParams, ShrunkMarginals } from './shrinkage';

/** One rank-one part of the tensor. It adds loading × score' to the mean of the response. */
interface Component {
  readonly response: readonly Float64Array[];
  readonly input: readonly Float64Array[];
  readonly deviations: readonly Float64Array[];
  /** The outer product of the response marginals. */
  readonly loading: Float64Array;
  /** The regressors of each period, weighted by the outer product of the input marginals. */
  readonly score: Float64Array;
  readonly inputContractions: readonly Contraction[];
}

/** Keeps a component that has shrunk to nothing from dividing by 0. */
const SMALLEST_WEIGHT = 1e-280;

/** Draws the marginals of one coefficient tensor, and never forms the tensor or the Kronecker product. */
export class CoefficientTensor {
  readonly prior: ShrunkMarginals;
  private readonly components: readonly Component[];
  /** Periods by input entries. */
  private readonly x: Matrix;
  private readonly loadings: Matrix;
  private readonly scores: Matrix;
  /** Σⱼ⁻¹ βⱼ for each response marginal of the component in hand. */
  private readonly weighted: readonly Float64Array[];
  private readonly responseSteps: readonly {
    gaussian: ShrunkGaussian;
    contraction: Contraction;
    shift: Float64Array;
  }[];
  private readonly inputSteps: readonly { design: Matrix; regression: RegressionDraw }[];
  /** The component in hand, before and after its draw, so that one product brings the residuals up to date. */
  private readonly change: { loadings: Matrix; scores: Matrix };
  private readonly scratch: { cells: Float64Array; periods: Float64Array; inputs: Float64Array };

  constructor(
    private readonly layout: TensorLayout,
    private readonly regressors: Matrix,
    params: ShrinkageParams,
  ) {
    const { responseSizes, inputSizes } = layout;
    const cells = responseSizes.reduce((count, size) => count * size);
    const periods = regressors.columns;
    this.prior = new ShrunkMarginals([...responseSizes, ...inputSizes], params);
    this.x = Matrix.zeros(periods, layout.regressors.length);
    this.loadings = Matrix.zeros(cells, params.rank);
    this.scores = Matrix.zeros(periods, params.rank);
    this.components = this.prior.marginals.map((marginals, r) => {
      const input = marginals.slice(responseSizes.length);
      return {
        response: marginals.slice(0, responseSizes.length),
        input,
        deviations: this.prior.deviations[r],
        loading: this.loadings.column(r),
        score: this.scores.column(r),
        inputContractions: input.length > 1 ? input.map((_, mode) => new Contraction(input, mode)) : [],
      };
    });
    this.weighted = responseSizes.map((size) => vector(size));
    this.responseSteps = responseSizes.map((size, mode) => {
      return {
        gaussian: new ShrunkGaussian(size),
        contraction: new Contraction(this.weighted, mode),
        shift: vector(size),
      };
    });
    this.inputSteps = inputSizes.map((size) => {
      const design = inputSizes.length === 1 ? this.x : Matrix.zeros(periods, size);
      return { design, regression: regressionDraw(design) };
    });
    this.change = { loadings: Matrix.zeros(cells, 2), scores: Matrix.zeros(periods, 2) };
    this.scratch = { cells: vector(cells), periods: vector(periods), inputs: vector(this.x.columns) };
    this.readRegressors();
  }

  /** Call it again whenever the regressors have changed. */
  readRegressors(): void {
    const { x, regressors } = this;
    this.layout.regressors.forEach((regressor, entry) => {
      if (regressor >= 0) for (let t = 0; t < x.rows; t++) x.set(t, entry, regressors.get(regressor, t));
    });
    this.inputSteps[0].regression.refresh();
  }

  subtractFrom(residuals: Matrix): void {
    for (const { response, input, loading, score } of this.components) {
      outerProduct(response, loading);
      multiplyAx(this.x, input.length === 1 ? input[0] : outerProduct(input, this.scratch.inputs), score);
    }
    multiplyABt(this.loadings, this.scores, residuals, -1, 1);
  }

  /** Draws each marginal given the rest, and keeps the residuals true. `subtractFrom` must have come first. */
  drawMarginals(residuals: Matrix, precisions: readonly Matrix[], noise: Noise): void {
    const { loadings, scores } = this.change;
    for (const component of this.components) {
      loadings.data.set(component.loading);
      scores.data.set(component.score);
      this.drawResponseSide(component, residuals, precisions, noise);
      this.drawInputSide(component, residuals, noise);
      loadings.data.set(outerProduct(component.response, component.loading), loadings.rows);
      for (let t = 0; t < scores.rows; t++) scores.set(t, 1, -component.score[t]);
      multiplyABt(loadings, scores, residuals, 1, 1);
    }
  }

  /** A response marginal's precision is a number times Σⱼ⁻¹, plus its prior's. */
  private drawResponseSide(
    component: Component,
    residuals: Matrix,
    precisions: readonly Matrix[],
    noise: Noise,
  ): void {
    const { response, loading, score, deviations } = component;
    const { weighted } = this;
    const scoreSquares = dot(score, score);
    const pulled = axpy(scoreSquares, loading, multiplyAx(residuals, score, this.scratch.cells));
    for (let mode = 1; mode < response.length; mode++)
      multiplyAx(precisions[mode], response[mode], weighted[mode]);
    for (let mode = 0; mode < response.length; mode++) {
      const { gaussian, contraction, shift } = this.responseSteps[mode];
      const weight = scoreSquares * this.responseWeight(response, mode);
      multiplyAx(precisions[mode], contraction.apply(pulled, shift), response[mode]);
      gaussian.draw(precisions[mode], weight, deviations[mode], response[mode], noise);
      multiplyAx(precisions[mode], response[mode], weighted[mode]);
    }
  }

  /** Projected on the new loading, the partial residuals are one series, which is regressed on the inputs. */
  private drawInputSide(component: Component, residuals: Matrix, noise: Noise): void {
    const { response, input, loading: oldLoading, score, deviations } = component;
    const weight = Math.max(this.responseWeight(response), SMALLEST_WEIGHT);
    const projection = outerProduct(this.weighted, this.scratch.cells);
    const target = multiplyAtx(residuals, projection, this.scratch.periods);
    scale(1 / weight, axpy(dot(oldLoading, projection), score, target));
    for (let mode = 0; mode < input.length; mode++) {
      const { design, regression } = this.inputSteps[mode];
      if (input.length > 1) {
        component.inputContractions[mode].apply(this.x.data, design.data);
        regression.refresh();
      }
      regression.draw(target, weight, deviations[response.length + mode], input[mode], noise);
    }
    multiplyAx(this.inputSteps[input.length - 1].design, input[input.length - 1], score);
  }

  /** The product of βⱼ' Σⱼ⁻¹ βⱼ over the response's modes. */
  private responseWeight(response: readonly Float64Array[], except = -1): number {
    let product = 1;
    for (let mode = 0; mode < response.length; mode++) {
      if (mode !== except) product *= dot(response[mode], this.weighted[mode]);
    }
    return product;
  }
}

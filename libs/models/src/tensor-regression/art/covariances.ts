import { drawGig, drawInverseWishart, type Random } from '@gosset/stats';
import {
  cholesky,
  dot,
  invertCholesky,
  logDeterminantCholesky,
  Matrix,
  modeGram,
  modeSolve,
  scale,
  vector,
} from '@gosset/tensor';
import type { ArtParams } from './params';

/** The mode covariances under the paper's prior (18): Σⱼ ~ IW(νⱼ, γ Ψⱼ), with a gamma γ. */
export class ModeCovariances {
  readonly covariances: readonly Matrix[];
  /** Their Cholesky factors. */
  readonly roots: readonly Matrix[];
  readonly precisions: readonly Matrix[];
  readonly state: readonly Float64Array[];
  private readonly gamma = vector(1);
  private readonly dof: readonly number[];
  private readonly priorScales: readonly Matrix[];
  private readonly whitened: Matrix;

  /** `columns` is the number of residual tensors that `draw` will be given. */
  constructor(
    private readonly shape: readonly number[],
    columns: number,
    private readonly params: ArtParams,
  ) {
    const identities = (): Matrix[] => shape.map((size) => Matrix.identity(size));
    [this.covariances, this.roots, this.precisions] = [identities(), identities(), identities()];
    this.dof = params.nu ?? shape.map((size) => size + 2);
    this.priorScales = params.psi?.map((rows) => Matrix.fromRows(rows)) ?? identities();
    this.whitened = Matrix.zeros(
      shape.reduce((cells, size) => cells * size),
      columns,
    );
    this.state = [
      this.gamma,
      ...[...this.covariances, ...this.roots, ...this.precisions].map(({ data }) => data),
    ];
  }

  /** Starts from independent errors of one variance. */
  start(variance: number): void {
    this.gamma[0] = variance ** (1 / this.shape.length);
    this.shape.forEach((_, mode) => this.rescale(mode, this.gamma[0]));
  }

  drawFromPrior(random: Random): void {
    this.gamma[0] = random.gamma(this.params.aGamma) / this.params.bGamma;
    this.covariances.forEach((covariance, mode) => {
      scale(this.gamma[0], covariance.copyFrom(this.priorScales[mode]).data);
      this.drawMode(mode, this.dof[mode], random);
    });
  }

  /** Each mode sees the residuals whitened along all the others. It overwrites `residuals`. */
  draw(residuals: Matrix, random: Random): void {
    const { shape, roots } = this;
    const last = shape.length - 1;
    for (let mode = 0; mode <= last; mode++) {
      const whitened = mode === last ? residuals : this.whitened.copyFrom(residuals);
      for (let later = mode + 1; later <= last; later++) modeSolve(whitened, shape, later, roots[later]);
      modeGram(
        whitened,
        shape,
        mode,
        this.covariances[mode].copyFrom(this.priorScales[mode]),
        1,
        this.gamma[0],
      );
      this.drawMode(mode, this.dof[mode] + residuals.data.length / shape[mode], random);
      if (mode < last) modeSolve(residuals, shape, mode, roots[mode]);
    }
    for (let mode = 1; mode <= last; mode++) this.tradeScale(mode - 1, mode, random);
    const { gammaShape, gammaRate } = this.gammaConditional();
    this.gamma[0] = random.gamma(gammaShape) / gammaRate;
  }

  /** Only the Kronecker product is identified, so each mode after the first is scaled to a mean variance of 1. */
  write(out: Float64Array): void {
    const means = this.covariances.map((covariance) => covariance.trace() / covariance.rows);
    let offset = 0;
    this.covariances.forEach(({ data }, mode) => {
      const factor = mode > 0 ? 1 / means[mode] : means.slice(1).reduce((product, mean) => product * mean, 1);
      for (let i = 0; i < data.length; i++) out[offset++] = factor * data[i];
    });
  }

  /** With γ integrated out. */
  logPrior(): number {
    const { gammaShape, gammaRate } = this.gammaConditional();
    return this.roots.reduce(
      (total, root, mode) => total - ((this.dof[mode] + root.rows + 1) / 2) * logDeterminantCholesky(root),
      -gammaShape * Math.log(gammaRate),
    );
  }

  /** Replaces the scale matrix that the mode's covariance holds by a draw. */
  private drawMode(mode: number, dof: number, random: Random): void {
    const covariance = this.covariances[mode];
    drawInverseWishart(random, dof, covariance, covariance);
    invertCholesky(cholesky(covariance, this.roots[mode]), this.precisions[mode]);
  }

  /** The likelihood cannot tell (c Σⱼ, Σₖ / c) from (Σⱼ, Σₖ), so c has a GIG law. Gibbs steps alone creep along it. */
  private tradeScale(first: number, second: number, random: Random): void {
    const order = (this.dof[second] * this.shape[second] - this.dof[first] * this.shape[first]) / 2;
    const factor = drawGig(
      random,
      order,
      this.gamma[0] * this.trace(second),
      this.gamma[0] * this.trace(first),
    );
    this.rescale(first, factor);
    this.rescale(second, 1 / factor);
  }

  private rescale(mode: number, factor: number): void {
    scale(factor, this.covariances[mode].data);
    scale(Math.sqrt(factor), this.roots[mode].data);
    scale(1 / factor, this.precisions[mode].data);
  }

  /** tr(Ψ Σ⁻¹) */
  private trace(mode: number): number {
    return dot(this.priorScales[mode].data, this.precisions[mode].data);
  }

  private gammaConditional(): { gammaShape: number; gammaRate: number } {
    let { aGamma: gammaShape, bGamma: gammaRate } = this.params;
    for (let mode = 0; mode < this.shape.length; mode++) {
      gammaShape += (this.dof[mode] * this.shape[mode]) / 2;
      gammaRate += this.trace(mode) / 2;
    }
    return { gammaShape, gammaRate };
  }
}

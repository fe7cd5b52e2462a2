import { drawInverseGamma, type Random } from '@gosset/stats';
import { dot, type Matrix, scale, vector } from '@gosset/tensor';
import { logHalfCauchy, type NoisePrior } from './noise-priors';
import type { LocalScales, ShrinkagePrior } from './priors';
import type { Regressors } from './regressors';
import { type Fit, NarrowSystem, type Prediction, type System, WideSystem } from './systems';

/** Keeps the posterior proper when a response is an exact function of its regressors. */
const MIN_NOISE_RATE = 1e-9;
/** A regressor may explain at most this many times the noise variance, beyond which rounding takes over. */
const MAX_SIGNAL = 1e12;
/** The standard deviation of a proposed change in log τ². */
const STEP = 2.5;

/**
 * One regression on standardised data. Its coefficients are σ τ b, with b from the shrinkage prior,
 * σ from the noise prior, and τ half-Cauchy with scale 1 / √K.
 */
export class Equation {
  readonly coefficients: Float64Array;
  readonly scales: LocalScales;
  private readonly scalars = Float64Array.of(1, 1, 0);
  private readonly x: Matrix;
  private readonly regressorMeans: Float64Array;

  constructor(
    private readonly data: Regressors,
    /** The response's column of the data. The regressors are the first `size` columns. */
    private readonly response: number,
    private readonly size: number,
    private readonly prior: ShrinkagePrior,
    private readonly noise: NoisePrior,
  ) {
    this.coefficients = vector(size);
    this.scales = {
      precisions: vector(size),
      fusions: prior.fuses ? vector(Math.max(0, size - 1)) : undefined,
    };
    this.x = data.values.columnRange(0, size);
    this.regressorMeans = data.means.subarray(0, size);
  }

  get state(): Float64Array[] {
    return [this.scalars, this.coefficients, this.scales.precisions];
  }

  /** σ² */
  get noiseVariance(): number {
    return this.scalars[0];
  }

  /** τ² */
  get globalVariance(): number {
    return this.scalars[1];
  }

  get intercept(): number {
    return this.scalars[2];
  }

  /** Sets σ², τ², the intercept in units of σ, and b. */
  start(noiseVariance: number, globalVariance: number, intercept: number, b: Float64Array): void {
    this.scalars.set([noiseVariance, globalVariance, intercept * Math.sqrt(noiseVariance)]);
    this.coefficients.set(b);
    scale(Math.sqrt(noiseVariance * globalVariance), this.coefficients);
  }

  /**
   * Given the local scales, τ moves with σ and the coefficients integrated out, and those follow exactly
   * (Johndrow, Orenstein and Bhattacharya 2020). One at a time, the three would hold each other in place.
   */
  sweep(random: Random, noiseMoves: number): void {
    this.prior.drawScales(this.relativeCoefficients(), this.scales, random);
    this.limitSignal();
    const system = this.system();
    let current = this.currentFit(system);
    for (let move = 0; move < noiseMoves; move++) current = this.moveWithNoise(system, current, random);
    const noiseRate = this.drawNoiseRate(random);
    const fit = this.moveGlobalVariance(system, current, noiseRate, random);
    const noiseVariance = drawInverseGamma(random, this.noiseShape(), noiseRate + fit.squares / 2);
    system.drawCoefficients(fit, Math.sqrt(noiseVariance), random, this.coefficients);
    this.scalars[0] = noiseVariance;
    this.scalars[1] = fit.variance;
    this.scalars[2] = this.drawIntercept(random);
  }

  /** The log density of the coefficients, the intercept, log σ and log τ. */
  logPrior(): number {
    const { noiseVariance, globalVariance, intercept, size } = this;
    const { interceptVariance } = this.data;
    const ofIntercept =
      interceptVariance &&
      -(Math.log(noiseVariance) + intercept ** 2 / (interceptVariance * noiseVariance)) / 2;
    const ofCoefficients =
      this.prior.logDensity(this.relativeCoefficients(), this.scales) -
      (size / 2) * Math.log(noiseVariance * globalVariance);
    return (
      ofCoefficients +
      ofIntercept +
      this.noise.logDensity(noiseVariance) +
      this.logGlobalPrior(globalVariance)
    );
  }

  /** Multiplies σ² by `factor` and divides τ² by it, which leaves the coefficients and b as they are. */
  rescaleNoise(factor: number): void {
    this.scalars[0] *= factor;
    this.scalars[1] /= factor;
  }

  logPriorOfRescaling(factor: number): number {
    const { noiseVariance, globalVariance, intercept, noise } = this;
    const { interceptVariance } = this.data;
    const ofIntercept =
      interceptVariance &&
      -(Math.log(factor) + (intercept ** 2 / (interceptVariance * noiseVariance)) * (1 / factor - 1)) / 2;
    const ofNoise = noise.logDensity(factor * noiseVariance) - noise.logDensity(noiseVariance);
    return (
      ofIntercept +
      ofNoise +
      this.logGlobalPrior(globalVariance / factor) -
      this.logGlobalPrior(globalVariance)
    );
  }

  /**
   * Given τ and the local scales, a new response is t with `dof` degrees of freedom around its mean, and its squared
   * scale is `noiseVariance` × (1 + its variance). `variables` are the new periods, laid out as the data are.
   */
  predict(variables: Matrix, random: Random): Prediction & { dof: number; noiseVariance: number } {
    const system = this.system();
    const fit = this.currentFit(system);
    const shape = this.noiseShape();
    const noiseVariance = (this.drawNoiseRate(random) + fit.squares / 2) / shape;
    return { ...system.predict(fit, variables.columnRange(0, this.size)), dof: 2 * shape, noiseVariance };
  }

  private system(): System {
    const { data, x, scales } = this;
    const y = data.columns[this.response];
    return this.size <= data.gram.rows ? new NarrowSystem(data, x, y, scales) : new WideSystem(x, y, scales);
  }

  private currentFit(system: System): Fit {
    const fit = system.fit(this.globalVariance);
    if (fit) return fit;
    throw new Error(
      'The regressors are too close to collinear; drop cells that repeat others, or difference the data',
    );
  }

  /** Of σ² given the data, with the coefficients integrated out. */
  private noiseShape(): number {
    return this.noise.shape + this.x.rows / 2;
  }

  private drawNoiseRate(random: Random): number {
    return this.noise.drawRate(this.noiseVariance, random) + MIN_NOISE_RATE;
  }

  private relativeCoefficients(): Float64Array {
    return scale(1 / Math.sqrt(this.noiseVariance * this.globalVariance), vector(this.coefficients));
  }

  private limitSignal(): void {
    const { precisions } = this.scales;
    const { sumsOfSquares } = this.data;
    const weight = this.globalVariance / MAX_SIGNAL;
    for (let j = 0; j < precisions.length; j++)
      precisions[j] = Math.max(precisions[j], weight * sumsOfSquares[j]);
  }

  private logGlobalPrior(variance: number): number {
    return logHalfCauchy(variance * Math.max(1, this.size));
  }

  private logMarginal({ logDeterminant, squares, variance }: Fit, noiseRate: number): number {
    return (
      this.logGlobalPrior(variance) -
      (logDeterminant + 2 * this.noiseShape() * Math.log(noiseRate + squares / 2)) / 2
    );
  }

  /**
   * Where the regressors can interpolate, the data fix only σ² τ², and the rate of σ²'s prior holds σ² in place.
   * This step integrates that rate out, and takes σ² along with τ² so that y' A⁻¹ y / σ² stays as it is.
   */
  private moveWithNoise(system: System, current: Fit, random: Random): Fit {
    const proposed = system.fit(current.variance * Math.exp(STEP * random.normal()));
    if (!proposed) return current;
    const logDensity = ({ variance, logDeterminant }: Fit, noiseVariance: number): number =>
      this.logGlobalPrior(variance) +
      this.noise.logDensity(noiseVariance) -
      MIN_NOISE_RATE / noiseVariance -
      (logDeterminant + this.x.rows * Math.log(noiseVariance)) / 2;
    const moved = (this.noiseVariance * proposed.squares) / current.squares;
    const logRatio = logDensity(proposed, moved) - logDensity(current, this.noiseVariance);
    if (!(Math.log(random.uniform()) < logRatio)) return current;
    this.scalars[0] = moved;
    return proposed;
  }

  private moveGlobalVariance(system: System, current: Fit, noiseRate: number, random: Random): Fit {
    if (random.uniform() > system.moveShare) return current;
    const proposed = system.fit(this.globalVariance * Math.exp(STEP * random.normal()));
    if (!proposed) return current;
    return Math.log(random.uniform()) <
      this.logMarginal(proposed, noiseRate) - this.logMarginal(current, noiseRate)
      ? proposed
      : current;
  }

  private drawIntercept(random: Random): number {
    const { interceptVariance, means, totalWeight } = this.data;
    if (interceptVariance === 0) return 0;
    const precision = totalWeight + 1 / interceptVariance;
    const residualSum = totalWeight * (means[this.response] - dot(this.regressorMeans, this.coefficients));
    return residualSum / precision + random.normal() * Math.sqrt(this.noiseVariance / precision);
  }
}

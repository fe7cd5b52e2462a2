import { mean } from '@gosset/stats';
import { inWorkspace, Matrix, multiply, workspace } from '@gosset/tensor';
import { type Anchoring, findAnchorings } from './anchors';
import { climb, type Effort, type Optimum } from './climb';
import { evaluate } from './likelihood';
import { embed, freeCoordinates, type Parameters, type Structure } from './parameters';
import type { Sample } from './sample';
import { takeEmSteps, twoStepStart } from './start';

const EM_STEPS = 3;
const ANCHORED_STARTS = 14;
/** How many peaks are climbed to the top, and handed on to larger models. */
const FINALISTS = 3;
const HEAT: Effort = { rounds: 1, iterations: 30, tolerance: 0.05 };
const FINAL: Effort = { rounds: 10, iterations: 300, tolerance: 1e-4 };

/** Values of λ, a fifth apart, whose curvature peaks anywhere from the shortest maturity to twice the longest. */
function lambdaGrid({ maturities }: Sample, { lambda }: Structure): number[] {
  if (lambda !== 'estimate') return [lambda];
  const lowest = 0.9 / Math.max(...maturities);
  const steps = Math.ceil(Math.log(1.8 / Math.min(...maturities) / lowest) / Math.log(1.2));
  return Array.from({ length: steps + 1 }, (_, step) => lowest * 1.2 ** step);
}

/** The yields, each gap filled with the fitted value and that maturity's mean residual. */
function fillGaps(sample: Sample, parameters: Parameters): Matrix | undefined {
  const evaluation = evaluate(sample, parameters);
  if (!evaluation) return undefined;
  const { yields } = sample;
  const fitted = multiply(evaluation.system.loadings, evaluation.pass.smoothed);
  const offsets = yields
    .toRows()
    .map((row, i) => mean(row.map((value, t) => value - fitted.get(i, t)).filter(Number.isFinite)));
  return Matrix.fromFunction(yields.rows, yields.columns, (i, t) =>
    Number.isNaN(yields.get(i, t)) ? fitted.get(i, t) + offsets[i] : yields.get(i, t),
  );
}

/** Anchors start small but not at zero, where the score vanishes whether or not they belong there. */
function loosenAnchors({ anchors, variances }: Anchoring, { changeVariance }: Sample): number[] {
  const least = Math.min(...variances.filter((_, i) => !anchors.includes(i)), changeVariance);
  return variances.map((variance, i) => (anchors.includes(i) ? least / 4 : variance));
}

/** Starts that weigh all maturities alike, at each peak of their likelihood over λ, best first. */
function evenStarts(sample: Sample, structure: Structure): Parameters[] {
  const coordinates = freeCoordinates(sample, { ...structure, observationNoise: 'homogeneous' });
  const variances = sample.maturities.map(() => sample.changeVariance);
  const lambdas = lambdaGrid(sample, structure).filter((_, step) => step % 2 === 0);
  const profile = lambdas.map((lambda) =>
    inWorkspace(() => {
      const start = takeEmSteps(sample, coordinates, twoStepStart(sample, lambda, variances), 1);
      return { start, height: evaluate(sample, start)?.logLikelihood ?? -Infinity };
    }),
  );
  return profile
    .filter(({ height }, i) => !(profile[i - 1]?.height >= height || profile[i + 1]?.height > height))
    .sort((a, b) => b.height - a.height)
    .map(({ start }) => start);
}

function freshStarts(sample: Sample, structure: Structure): Parameters[] {
  const even = evenStarts(sample, structure);
  const filled = structure.observationNoise === 'heterogeneous' && fillGaps(sample, even[0]);
  const anchorings = filled
    ? findAnchorings(sample, filled, structure, lambdaGrid(sample, structure), ANCHORED_STARTS)
    : [];
  const anchored = anchorings.map((each) =>
    inWorkspace(() => twoStepStart(sample, each.lambda, loosenAnchors(each, sample))),
  );
  return [...even, ...anchored];
}

/** Best first, and one for each peak. */
function distinct(optima: readonly Optimum[], gap: number): Optimum[] {
  return optima
    .toSorted((a, b) => b.logLikelihood - a.logLikelihood)
    .filter(({ logLikelihood }, i, sorted) => i === 0 || sorted[i - 1].logLikelihood - logLikelihood > gap);
}

/** The highest peaks found, best first. None is lower than the best of `inherited`, which smaller models supply. */
export function searchPeaks(
  sample: Sample,
  structure: Structure,
  inherited: readonly Parameters[],
): Optimum[] {
  return inWorkspace(() => {
    const coordinates = freeCoordinates(sample, structure);
    const starts = [
      ...inherited.map((parameters) => embed(parameters, sample)),
      ...freshStarts(sample, structure).map((start) =>
        workspace(() => takeEmSteps(sample, coordinates, start, EM_STEPS)),
      ),
    ];
    const heats = starts.map((start) => climb(sample, coordinates, start, HEAT));
    const finalists = distinct(heats, 0.05).slice(0, FINALISTS);
    return distinct(
      finalists.map(({ parameters }) => climb(sample, coordinates, parameters, FINAL)),
      0.01,
    );
  });
}

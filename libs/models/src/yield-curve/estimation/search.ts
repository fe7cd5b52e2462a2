import { inWorkspace } from '@gosset/tensor';
import { climb, type Effort, type Optimum } from './climb';
import { embed, freeCoordinates, type Parameters, type Structure } from './parameters';
import type { Sample } from './sample';
import { freshStarts } from './starts';

/** Every start climbs a little in a heat, and the best few go on to the top in the final. */
const HEAT: Effort = { rounds: 1, iterations: 30, tolerance: 0.05 };
const FINAL: Effort = { rounds: 10, iterations: 300, tolerance: 1e-4 };
const FINALISTS = 3;
/** Heats that end this close in log-likelihood are taken to be on one peak. */
const SAME_PEAK = 0.05;
/** When this many starts have all ended on one peak, the likelihood is taken to have no other. */
const UNANIMOUS = 7;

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
    const heats = inherited.map((parameters) => climb(sample, coordinates, embed(parameters, sample), HEAT));
    for (const start of freshStarts(sample, structure)) {
      heats.push(climb(sample, coordinates, start, HEAT));
      if (heats.length >= UNANIMOUS && distinct(heats, SAME_PEAK).length === 1) break;
    }
    const finals = distinct(heats, SAME_PEAK)
      .slice(0, FINALISTS)
      .map((heat) => {
        const final = climb(sample, coordinates, heat.parameters, FINAL);
        // Rounding can push a root that a heat left at the very edge of stationarity over it.
        return final.logLikelihood === -Infinity ? { ...heat, converged: false } : final;
      });
    return distinct(finals, 0.01);
  });
}

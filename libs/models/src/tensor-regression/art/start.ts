import { type Random, sum } from '@gosset/stats';
import { dot, norm, scale } from '@gosset/tensor';
import type { ShrunkMarginals } from './shrinkage';

const ANNEALING = { proposals: 1200, deviation: 1 };
const JITTER = 0.1;

/** Points each marginal in a random direction, at a length that leaves the data almost unexplained. */
export function startAtRandom({ marginals }: ShrunkMarginals, random: Random): void {
  for (const marginal of marginals.flat())
    scale(0.3 / Math.sqrt(marginal.length), random.fillNormal(marginal));
}

export function jitter({ packed }: ShrunkMarginals, random: Random): void {
  for (let i = 0; i < packed.length; i++) packed[i] *= 1 + JITTER * random.normal();
}

/**
 * The paper's start (S.7). Its proposals do not depend on the current point and it keeps the best point seen, which
 * is the best proposal at any temperature. Its objective is the size of the tensor, and never looks at the data.
 */
export function startByAnnealing(prior: ShrunkMarginals, random: Random): void {
  let best = { objective: Infinity, packed: prior.packed };
  for (let proposal = 0; proposal < ANNEALING.proposals; proposal++) {
    scale(ANNEALING.deviation, random.fillNormal(prior.packed));
    const objective = tensorNorm(prior) + sum(prior.marginals.map((modes) => norm(modes[modes.length - 1])));
    if (objective < best.objective) best = { objective, packed: prior.packed.slice() };
  }
  prior.packed.set(best.packed);
}

function tensorNorm({ marginals }: ShrunkMarginals): number {
  const innerProducts = marginals.flatMap((left) =>
    marginals.map((right) =>
      left.reduce((product, marginal, mode) => product * dot(marginal, right[mode]), 1),
    ),
  );
  return Math.sqrt(Math.max(0, sum(innerProducts)));
}

import { Matrix } from '@gosset/tensor';
import { expectClose } from '@gosset/test/close';
import { reference } from '@gosset/test/reference';
import * as stats from '../index';

const { diagnostics, criteria } = reference('mcmc');

describe.each([0, 1])('the diagnostics of reference case %i', (index) => {
  const { chains, rhat, essBulk, essTail, mcseMean, firstChain } = diagnostics[index];

  it("match R's posterior", () => {
    const expected = [rhat, essBulk, essTail, mcseMean];
    expectClose(Object.values(stats.convergence(chains)), expected, 1e-10);
    expectClose(
      [stats.rhat, stats.essBulk, stats.essTail, stats.mcseMean].map((f) => f(chains)),
      expected,
      1e-10,
    );
  });

  it("match R's coda", () => {
    expectClose(stats.geweke(chains[0]).z, firstChain.gewekeZ, 1e-10);
    const { burnIn, total, minimum, dependence } = stats.rafteryLewis(chains[0]);
    expect({ M: burnIn, N: total, Nmin: minimum, I: +dependence.toFixed(2) }).toEqual(
      firstChain.rafteryLewis,
    );
  });
});

describe('diagnostics', () => {
  it('recover the efficiency of an autoregression', () => {
    const chain = stats.Random.fromKey('ar').fillNormal(new Float64Array(100_001));
    for (let i = 1; i < chain.length; i++) chain[i] += 0.6 * chain[i - 1];
    const found = [
      stats.autocorrelation(chain, 2),
      stats.geweke(chain).rne,
      stats.essMean([chain]) / chain.length,
    ];
    expectClose(found, [0.36, 0.25, 0.25], 0.015);
  });

  it.each([[new Array(1000).fill(0.1)], [[1, 2, NaN, 4, 5, 6]], [[1]], [[]]])(
    'are NaN for degenerate draws (%#)',
    (chain) => {
      const found = [
        ...Object.values(stats.convergence([chain, chain])),
        stats.geweke(chain).z,
        stats.rafteryLewis(chain).total,
      ];
      expect(found.filter((value) => !Number.isNaN(value))).toEqual([]);
    },
  );

  it('refuse chains of different lengths', () => {
    expect(() => stats.rhat([[1, 2], [1]])).toThrow('differ in length');
    expect(() => stats.rhat([1, 2, 3] as any)).toThrow('list of chains');
  });
});

describe('criteria', () => {
  it("match R's loo", () => {
    const logLikelihood = Matrix.fromRows(criteria.logLikelihoodByDrawThenPeriod);
    const loo = stats.psisLoo(logLikelihood);
    expectClose(
      [stats.dic3(logLikelihood).value, stats.waic(logLikelihood).value],
      [criteria.dic3, criteria.waic],
      1e-10,
    );
    expectClose(
      [loo.value, loo.standardError, loo.paretoK],
      [criteria.elpdLoo, criteria.elpdLooSe, criteria.paretoK],
      1e-10,
    );
  });

  it('agree with their closed forms for a normal mean with a conjugate prior', () => {
    const random = stats.Random.fromKey('conjugate');
    const y = [...random.fillNormal(new Float64Array(12))];
    const priorPrecision = 4;
    const precision = priorPrecision + y.length;
    const centre = stats.sum(y) / precision;
    const draws = random.fillNormal(new Float64Array(20_000)).map((z) => centre + z / Math.sqrt(precision));
    const logLikelihood = Matrix.fromFunction(draws.length, y.length, (s, t) =>
      stats.normalLogDensity(y[t] - draws[s]),
    );

    const atCentre = y.map((value) => stats.normalLogDensity(value - centre));
    const found = stats.dic(logLikelihood, atCentre);
    const parameters = y.length / precision;
    expect(Math.abs(found.effectiveParameters - parameters)).toBeLessThan(0.04);
    expect(Math.abs(found.value - (2 * parameters - 2 * stats.sum(atCentre)))).toBeLessThan(0.08);

    const spread = Math.sqrt(1 + 1 / (precision - 1));
    const leftOut = y.map(
      (value) =>
        stats.normalLogDensity((value - (stats.sum(y) - value) / (precision - 1)) / spread) -
        Math.log(spread),
    );
    expectClose(stats.psisLoo(logLikelihood).terms, leftOut, 0.01);
  });

  it('take plain rows, and refuse what is not finite', () => {
    expectClose(stats.waic(criteria.logLikelihoodByDrawThenPeriod).value, criteria.waic, 1e-10);
    expect(() =>
      stats.psisLoo([
        [-1, -2],
        [-1, NaN],
      ]),
    ).toThrow('NaN at draw 2, period 2');
  });

  it('stay finite, and flag the weights, when densities underflow', () => {
    const random = stats.Random.fromKey('underflow');
    const logLikelihood = Matrix.fromFunction(500, 3, () => -1e5 + 1e3 * random.normal());
    const loo = stats.psisLoo(logLikelihood);
    expect(
      [stats.dic3(logLikelihood).value, stats.waic(logLikelihood).value, loo.value].every(Number.isFinite),
    ).toBe(true);
    expect(Math.min(...loo.paretoK)).toBeGreaterThan(stats.paretoKLimit(500));
  });
});

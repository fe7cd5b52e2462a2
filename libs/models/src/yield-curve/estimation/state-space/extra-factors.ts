import { countedLayout } from '@gosset/data';
import { Matrix, multiply, transpose } from '@gosset/tensor';
import type { Warning } from '../../../contract';
import { fitPpca } from '../../../ppca/estimation/fit';
import { variationOf } from '../../../ppca/data/table';
import { requireEvaluation } from './likelihood';
import { maximizeLikelihood } from './nested';
import type { Sample } from './sample';
import { ppcaWarning, under } from '../../data/features';
import { type CurveSettings, extraFactorCount } from '../../params';

/**
 * The leading PPCA directions of the plain model's smoothed residuals. That fit has one noise variance, so that no
 * maturity is fitted exactly and the directions are the same under every covariance and transition option.
 */
export function findExtraLoadings(
  plain: Sample,
  settings: CurveSettings,
): { loadings: Matrix; warnings: Warning[] } {
  const components = extraFactorCount(settings);
  const loadings = Matrix.zeros(plain.maturities.length, components);
  if (components === 0) return { loadings, warnings: [] };

  const { lambda, extraFactors } = settings;
  const pilot = maximizeLikelihood(plain, {
    lambda,
    transition: 'diagonal',
    stateNoise: 'heterogeneous',
    observationNoise: 'homogeneous',
  });
  const { system, pass } = requireEvaluation(plain, pilot.parameters);
  const residuals = transpose(multiply(system.loadings, pass.smoothed, plain.yields.clone(), -1, 1));
  const varied = [...plain.maturities.keys()].filter((i) => variationOf(residuals.column(i)) === 'varies');
  const options = { ...(typeof extraFactors === 'object' && extraFactors), components };
  const byPeriod = transpose(Matrix.fromColumns(varied.map((i) => residuals.column(i))));
  // Named by maturity, since a warning would otherwise give a column's number.
  const modes = [{ name: 'maturity', labels: varied.map((i) => `${plain.maturities[i]}M`) }];
  const series = { ...countedLayout(byPeriod.columns, {}), modes, values: byPeriod.data };
  const fit = under('extraFactors', () => fitPpca(series, options));
  varied.forEach((i, row) => fit.loadings.row(row).forEach((loading, j) => loadings.set(i, j, loading)));
  return { loadings, warnings: fit.warnings.map((each) => ppcaWarning("the curve's residuals", each)) };
}

/** The free numbers in orthonormal directions. */
export function loadingCount({ rows, columns }: Matrix): number {
  return rows * columns - (columns * (columns + 1)) / 2;
}

import { type Matrix, multiplyAAt, multiplyAtA, scale, symmetricEigen, tryCholesky } from '@gosset/tensor';
import {
  lowestDiscount,
  type MatrixT,
  matrixTCurve,
  shortfall,
  type Spectrum,
  spectrumOf,
  wishartDof,
} from '../evidence/discount-curve';
import { firstDependent, firstIndefinite, whitenSquare } from '../forecast/covariance';
import { ForecastError } from '../forecast/forecast-error';
import { SingularFit } from '../forecast/kronecker-fit';
import type { Panel } from '../forecast/panel';
import type { Caveats } from '../monitor/caveats';
import type { Settings } from '../monitor/settings';
import {
  type ChiSquareScale,
  criticalValue,
  fromChiSquare,
  toChiSquare,
} from '../null-laws/chi-square-scale';
import { calibratedDiscount, shortfallLaw } from '../null-laws/matrix-t-law';
import { directScatter, fittedScatter, posteriorScale, type Scatter } from './inverse-wishart-posterior';
import { requireCells, type Test, type Tester, Untestable } from './tester';
import { describeSingular, WindowFitter } from './window-fitter';

/** With no outlier, the eigenvalues are `inflation` times those for a Wishart with `dof` degrees of freedom. */
interface NullModel {
  readonly dof: number;
  readonly inflation: number;
}

export function inverseWishartTester(panel: Panel, settings: Settings, caveats: Caveats): Tester {
  const { rowRoot, prior, priorScale, priorDof } = settings;
  const fitter = new WindowFitter(panel, { rowRoot }, caveats);
  return (period, { periods, hasGaps }) => {
    const window =
      rowRoot && !hasGaps ? directScatter(panel, periods, rowRoot) : fittedScatter(fitter.fit(periods));
    const posterior: MatrixT = {
      rows: panel.rows,
      columns: panel.columns,
      strength: prior.strength + window.length,
      dof: priorDof + Math.floor(window.count),
    };
    const scaleRoot = rootOf(posteriorScale(window, prior, priorScale), panel);
    const nullModel = chooseNull(posterior, window, scaleRoot, settings);
    // The distance takes V as the inverse of the posterior mean of V⁻¹, which is Ψ*/v.
    scale(1 / Math.sqrt(wishartDof(posterior)), scaleRoot.data);
    const covariance = { rowRoot: window.rowRoot, columnRoot: scaleRoot };
    const error = requireCells(new ForecastError(panel, period, window, prior, covariance));
    return judge(error, posterior, nullModel, settings);
  };
}

function rootOf(posteriorScale: Matrix, panel: Panel): Matrix {
  const root = tryCholesky(posteriorScale);
  if (root && firstDependent(root) < 0) return root;
  throw new Untestable(describeSingular(new SingularFit('columns', firstIndefinite(posteriorScale)), panel));
}

/**
 * A prior that the user holds makes the matrix-t predictive the null law. The default scale comes from the window
 * itself, and the predictive then counts p + n + 2 degrees of freedom that the data lack. So the null is the
 * sampling law of the scatter, less the share by which the prior shrinks its inverse.
 */
function chooseNull(posterior: MatrixT, window: Scatter, scaleRoot: Matrix, settings: Settings): NullModel {
  const { rows, columns } = posterior;
  const rowDof = (window.dof * columns) / rows;
  const ofFittedRows = settings.rowRoot ? 1 : rowDof / (rowDof - rows);
  if (settings.priorScale) return { dof: wishartDof(posterior), inflation: ofFittedRows };
  if (window.dof < columns + 1)
    throw new Untestable(
      'the window has too few values for the default prior; lengthen it, or give priorScale',
    );
  const shrinkage = whitenSquare(window.scatter.clone(), scaleRoot).trace() / columns;
  return { dof: Math.round(window.dof), inflation: shrinkage * ofFittedRows };
}

function judge(error: ForecastError, posterior: MatrixT, nullModel: NullModel, { params }: Settings): Test {
  const discount =
    params.discount === 'calibrated'
      ? calibratedDiscount(posterior, params.size, params.power)
      : params.discount;
  if (discount <= lowestDiscount(posterior)) {
    const lowest = lowestDiscount(posterior).toPrecision(3);
    throw new Untestable(`this window needs a discount above ${lowest}; raise it, or lengthen the window`);
  }
  const spectrum = spectrumOf(eigenvaluesOf(error.whitened).map((value) => value / wishartDof(posterior)));
  const share = error.cells / (posterior.rows * posterior.columns);
  const curve = matrixTCurve({ ...posterior, rows: posterior.rows * share }, spectrum);

  // The law is for complete data with no inflation, and the period is brought to that scale.
  const law = shortfallLaw(posterior, discount, nullModel.dof, params.size);
  const standard: Spectrum = (factor) => spectrum(factor / (nullModel.inflation * share));
  const statistic = shortfall(posterior, standard, discount);
  const critical = fromChiSquare(law, criticalValue(params.size, error.cells) / share);
  const logBound = curve.logBound(discount);
  const ownScale = statistic > 0 ? (logBound - curve.logBF(discount)) / statistic : 1;
  const bartlett = (nullModel.dof + (posterior.rows - posterior.columns - 1) / 2) * standard(1);
  return {
    error,
    adjustedDistance: share * chiSquareOf(law, statistic, bartlett, critical),
    curve,
    discount,
    logLower: logBound - ownScale * critical,
  };
}

function eigenvaluesOf(whitened: Matrix): number[] {
  const gram = whitened.rows < whitened.columns ? multiplyAAt(whitened) : multiplyAtA(whitened);
  return Array.from(symmetricEigen(gram).values, (value) => Math.max(value, 0));
}

/** Past the simulated draws and the threshold, Bartlett's χ² approximation for Wilks' Λ takes over. */
function chiSquareOf(law: ChiSquareScale, statistic: number, bartlett: number, critical: number): number {
  const reach = Math.max(Math.exp(law.logStatistics.at(-1) as number), 1.001 * critical);
  return statistic <= reach ? toChiSquare(law, statistic) : Math.max(toChiSquare(law, reach), bartlett);
}

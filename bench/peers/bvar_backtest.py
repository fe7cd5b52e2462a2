"""A one-step backtest of the conjugate Minnesota VAR, with the best tightness at each origin."""

from harness import quickest_ms, read_input, report

import numpy as np
from numpy.linalg import inv, lstsq, slogdet, solve
from scipy import optimize, stats
from scipy.special import multigammaln


def lagged(y, lags):
    """Responses, and regressors: a constant, then each lag in turn."""
    past = [y[lags - lag : len(y) - lag] for lag in range(1, lags + 1)]
    return y[lags:], np.hstack([np.ones((len(y) - lags, 1)), *past])


def conjugate_fit(y, x, prior_mean, prior_variances, scale, dof):
    """Gives log p(y) and the posterior, for Σ ~ IW(dof, scale) and a matrix normal B given Σ."""
    periods, cells = y.shape
    root = np.sqrt(prior_variances)
    z, centred = x * root, y - x @ prior_mean
    precision = np.eye(len(root)) + z.T @ z
    step = solve(precision, z.T @ centred)
    residuals = centred - z @ step
    scatter = scale + residuals.T @ residuals + step.T @ step
    evidence = (
        multigammaln((periods + dof) / 2, cells) - multigammaln(dof / 2, cells) - cells * periods / 2 * np.log(np.pi)
        + (dof * slogdet(scale)[1] - (periods + dof) * slogdet(scatter)[1] - cells * slogdet(precision)[1]) / 2
    )
    mean, variance = prior_mean + root[:, None] * step, root[:, None] * inv(precision) * root
    return evidence, {"mean": mean, "variance": variance, "scatter": scatter, "dof": periods + dof}


def predictive_log_density(posterior, y, x):
    """One period's exact one-step density: a multivariate t."""
    dof = posterior["dof"] - len(y) + 1
    shape = (1 + x @ posterior["variance"] @ x) * posterior["scatter"] / dof
    return stats.multivariate_t(x @ posterior["mean"], shape, dof).logpdf(y)


def minnesota(series, lags, tightness, scales):
    y, x = lagged(series, lags)
    variances = np.r_[1e7, np.concatenate([tightness**2 / lag**2 / scales for lag in range(1, lags + 1)])]
    return conjugate_fit(y, x, np.zeros((x.shape[1], y.shape[1])), variances, np.diag(scales), y.shape[1] + 2)


def own_variance(cell, lags):
    y, x = lagged(cell[:, None], lags)
    return lstsq(x, y, rcond=None)[1][0] / (len(y) - lags - 1)


def score(series, end, lags):
    past = series[:end]
    scales = np.array([own_variance(cell, lags) for cell in past.T])
    best = optimize.minimize_scalar(
        lambda x: -minnesota(past, lags, np.exp(x), scales)[0], bounds=np.log([1e-4, 10]), method="bounded"
    )
    y, x = lagged(series[end - lags : end + 1], lags)
    return predictive_log_density(minnesota(past, lags, np.exp(best.x), scales)[1], y[0], x[0])


given = read_input()
growth = np.diff(np.log(np.array(given["values"]).reshape(-1, given["cells"])), axis=0)
scores = {}


def backtest():
    for end in range(len(growth) - given["origins"], len(growth)):
        scores[end] = score(growth, end, given["lags"])


ms = quickest_ms(backtest, runs=5, warm_up=False)
report(ms=ms, logScore=np.mean(list(scores.values())))

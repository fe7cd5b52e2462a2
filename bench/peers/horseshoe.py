"""Equation-by-equation horseshoe regression with independent errors: the peer of `arx`."""

from harness import quickest_ms, read_input, report

import numpy as np
from scipy import linalg


def regression(rng, x, y, variances):
    """Draws b given y ~ N(x b, I) and b ~ N(0, diag(variances)), in the smaller dimension."""
    t, m = x.shape
    if m <= t:
        root = np.linalg.cholesky(x.T @ x + np.diag(1 / variances))
        half = linalg.solve_triangular(root, x.T @ y, lower=True, check_finite=False)
        return linalg.solve_triangular(root.T, half + rng.standard_normal(m), check_finite=False)
    prior = np.sqrt(variances) * rng.standard_normal(m)
    scaled = x * np.sqrt(variances)
    factor = linalg.cho_factor(scaled @ scaled.T + np.eye(t), check_finite=False)
    return prior + variances * (x.T @ linalg.cho_solve(factor, y - x @ prior - rng.standard_normal(t)))


def sweep(rng, y, x, state):
    """One Gibbs sweep over all equations; `state` starts as an empty dict."""
    t, m = x.shape

    def inverse_gamma(shape, rate):
        return rate / rng.gamma(shape, size=np.shape(rate))

    for i, column in enumerate(y.T):
        local, overall, noise = state.get(i, (np.ones(m), 1.0, 1.0, None))[:3]
        beta = regression(rng, x / np.sqrt(noise), column / np.sqrt(noise), local * overall)
        noise = inverse_gamma(0.01 + t / 2, 0.01 + ((column - x @ beta) ** 2).sum() / 2)
        local = inverse_gamma(1, 1 / inverse_gamma(1, 1 + 1 / local) + beta**2 / (2 * overall))
        overall = inverse_gamma((m + 1) / 2, 1 / inverse_gamma(1, 1 + 1 / overall) + (beta**2 / local).sum() / 2)
        state[i] = (local, overall, noise, beta)


def trace(rng, y, x, warmup, draws):
    """For each equation, the draws of its noise variance, its global variance and its first coefficients."""
    state, kept = {}, []
    for _ in range(warmup + draws):
        sweep(rng, y, x, state)
        kept.append([[noise, overall, *beta[:8]] for _, overall, noise, beta in state.values()])
    return np.array(kept[warmup:]).transpose(1, 2, 0)


given = read_input()
y, x = np.array(given["response"]).T, np.array(given["regressors"]).T
rng, state = np.random.default_rng(1), {}
report(
    ms=quickest_ms(lambda: sweep(rng, y, x, state)),
    draws=trace(rng, y[:, : given["traced"]], x, given["warmup"], given["draws"]),
)

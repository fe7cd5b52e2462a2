"""Times statsmodels' fit of the dynamic Nelson-Siegel model with a full transition and state covariance."""

from harness import quickest_ms, read_input, report

import warnings

import numpy as np
from statsmodels.tsa.statespace.mlemodel import MLEModel


def loadings(maturities, decay):
    x = decay * np.asarray(maturities)
    slope = (1 - np.exp(-x)) / x
    return np.c_[np.ones(len(x)), slope, slope - np.exp(-x)]


class NelsonSiegel(MLEModel):
    """`full` frees the transition and the state covariance; otherwise both are diagonal."""

    def __init__(self, yields, maturities, full):
        super().__init__(yields, k_states=3, initialization="stationary")
        self.maturities = maturities
        self.free = np.ones((3, 3), bool) if full else np.eye(3, dtype=bool)
        self["selection"] = np.eye(3)

    def assign(self, decay, mean, transition, state_cov, variances):
        self["design"] = loadings(self.maturities, decay)
        self["obs_intercept"] = (loadings(self.maturities, decay) @ mean)[:, None]
        self["transition"], self["state_cov"], self["obs_cov"] = transition, state_cov, np.diag(variances)

    def update(self, params, **kwargs):
        params = super().update(params, **kwargs)
        lower = np.tril(self.free)
        decay, mean, a, root, sd = np.split(params, np.cumsum([1, 3, self.free.sum(), lower.sum()]))
        transition, factor = np.zeros((2, 3, 3), params.dtype)
        transition[self.free], factor[lower] = a, root
        self.assign(decay[0], mean, transition, factor @ factor.T, sd**2)

    @property
    def start_params(self):
        design = loadings(self.maturities, 0.0609)
        seen = ~np.isnan(self.endog)
        rows = seen.sum(1) > 3
        factors = np.array([np.linalg.lstsq(design[s], y[s], rcond=None)[0] for y, s in zip(self.endog[rows], seen[rows])])
        centred = factors - factors.mean(0)
        persistence = np.minimum((centred[1:] * centred[:-1]).sum(0) / (centred[:-1] ** 2).sum(0), 0.995)
        shocks = np.diag((centred[1:] - persistence * centred[:-1]).std(0))
        noise = np.nanstd(self.endog[rows] - factors @ design.T, axis=0)
        return np.r_[0.0609, factors.mean(0), np.diag(persistence)[self.free], shocks[np.tril(self.free)], noise]


given = read_input()
model = NelsonSiegel(np.array(given["yields"], dtype=float), np.array(given["maturities"]), full=True)
optima = []
warnings.simplefilter("ignore")
ms = quickest_ms(
    lambda: optima.append(model.fit(method="bfgs", maxiter=1000, disp=False, return_params=True)),
    runs=3,
    warm_up=False,
)
report(ms=ms, logLikelihood=model.loglike(optima[-1]))

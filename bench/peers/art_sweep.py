"""Times one sweep of the NumPy sampler on a first-order autoregression, and traces its fit."""

from harness import quickest_ms, read_input, report

import numpy as np
from art import Sampler

given = read_input()
values = np.array(given["values"], dtype=float)
y, x = values[1:], values[:-1]
# NumPy's last mode is fastest, so the same numbers are a tensor of the reversed shape.
sampler = Sampler(np.random.default_rng(1), given["shape"][::-1], x.shape[1], given["rank"])
sampler.psi[:] = 1
for marginal, variances in zip(sampler.beta, sampler.w):
    marginal[:] = sampler.rng.standard_normal(marginal.shape) / np.sqrt(marginal.shape[1])
    variances[:] = 1

squares = []
for _ in range(given["warmup"] + given["draws"]):
    sampler.step(y, x)
    squares.append(((y - x @ sampler.beta[-1].T @ sampler.loadings()) ** 2).mean())

report(ms=quickest_ms(lambda: sampler.step(y, x)), squares=squares[given["warmup"] :])

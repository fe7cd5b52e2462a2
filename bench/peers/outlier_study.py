"""The outlier study with known covariances, vectorised over periods and over a batch of replications."""

from harness import median_ms, read_input, report

import numpy as np
from scipy import stats

BATCH = 8  # Small enough to stay in cache: larger batches are slower.

given = read_input()
p, n, length, window = (given[key] for key in ("rows", "columns", "length", "window"))
outlier = given["outlierAt"] - 1
critical = stats.chi2.isf(0.01, p * n)
rng = np.random.default_rng(1)
rejections = []


def chosen(size, count):
    return rng.random((BATCH, size)).argsort(1) < count


def batch():
    mean = rng.standard_normal((BATCH, 1, p, n))
    row_root, column_root = rng.standard_normal((BATCH, 1, p, p)), rng.standard_normal((BATCH, 1, n, n))
    series = mean + row_root @ rng.standard_normal((BATCH, length, p, n)) @ column_root.swapaxes(2, 3).copy()
    cells = chosen(p, given["pattern"][0])[:, :, None] & chosen(n, given["pattern"][1])[:, None, :]
    series[:, outlier] += given["shift"] * cells

    changes = series[:, window:-1] - series[:, : length - window - 1]
    sums = np.concatenate([series[:, :window].sum(1, keepdims=True), changes], 1).cumsum(1)
    errors = series[:, window:] - sums / window
    white = np.linalg.inv(row_root) @ errors @ np.linalg.inv(column_root).swapaxes(2, 3).copy()
    distances = np.einsum("btij,btij->bt", white, white) / (1 + 1 / window)
    rejections.append(distances[:, outlier - window] > critical)


report(ms=median_ms(batch) / BATCH, power=np.mean(rejections))

"""The outlier study with known covariances, vectorised over periods. Batches of replications are slower."""

from harness import quickest_ms, read_input, report

import numpy as np
from scipy import stats

given = read_input()
p, n, length, window = (given[key] for key in ("rows", "columns", "length", "window"))
outlier = given["outlierAt"] - 1
critical = stats.chi2.isf(0.01, p * n)
rng = np.random.default_rng(1)
rejections = []


def replicate():
    mean, row_root, column_root = (rng.standard_normal(shape) for shape in ((p, n), (p, p), (n, n)))
    series = row_root @ (rng.standard_normal((length * p, n)) @ column_root.T).reshape(length, p, n)
    series += mean
    rows, columns = rng.permutation(p)[: given["pattern"][0]], rng.permutation(n)[: given["pattern"][1]]
    series[outlier, rows[:, None], columns] += given["shift"]

    changes = series[window:-1] - series[: length - window - 1]
    sums = np.concatenate([series[:window].sum(0, keepdims=True), changes]).cumsum(0)
    white = np.linalg.inv(row_root) @ (series[window:] - sums / window) @ np.linalg.inv(column_root).T
    distances = np.einsum("tij,tij->t", white, white) / (1 + 1 / window)
    rejections.append(distances[outlier - window] > critical)


report(ms=quickest_ms(replicate), power=np.mean(rejections))

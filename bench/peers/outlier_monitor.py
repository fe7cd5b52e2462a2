"""Each period's distance from its window, with both covariances fitted by alternating maximum likelihood."""

from harness import quickest_ms, read_input, report

import numpy as np


def kronecker_mle(window, tolerance):
    """Maximum-likelihood row and column covariances, scaled so that tr(column) = n."""
    t, p, n = window.shape
    e = window - window.mean(0)
    col = np.eye(n)
    for _ in range(5000):
        row = np.tensordot(e @ np.linalg.inv(col), e, ([0, 2], [0, 2])) / (t * n)
        new = np.tensordot(e, np.linalg.inv(row) @ e, ([0, 1], [0, 1])) / (t * p)
        scale = np.trace(new) / n
        done = np.abs(new / scale - col).max() < tolerance
        col = new / scale
        if done:
            break
    return row * scale, col


given = read_input()
series = np.array(given["values"]).reshape(-1, given["columns"], given["rows"]).swapaxes(1, 2).copy()
length, distances = given["window"], {}


def monitor():
    for t in range(length, len(series)):
        window = series[t - length : t]
        row, col = kronecker_mle(window, given["tolerance"])
        e = series[t] - window.mean(0)
        distances[t] = np.trace(np.linalg.solve(row, e) @ np.linalg.solve(col, e.T)) / (1 + 1 / length)


report(ms=quickest_ms(monitor, runs=3, warm_up=False), distances=list(distances.values()))

"""Times one product, so that the fastest OpenBLAS kernel can be chosen for the peers."""

from harness import quickest_ms, report

import numpy as np

matrix = np.random.default_rng(1).standard_normal((200, 200))
other = matrix.copy()
report(ms=quickest_ms(lambda: matrix @ other, runs=3, run_ms=30))

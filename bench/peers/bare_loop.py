import sys

from harness import read_input, report

sys.path.insert(0, "../../clients/python/src")
import numpy as np
from regression_study import draw, ols

given, rng = read_input(), np.random.default_rng(1)
results = [ols(draw(rng, given["rows"])["data"], rng) for _ in range(given["replications"])]
report(**{name: [result["metrics"][name] for result in results] for name in ("wall", "processor")})

# How well are the decay and the factors' dynamics estimated, and do their intervals cover, when cells are missing?
name: yield-curve-recovery
data:
  generator: yield-curve
  grid: { periods: [120, 480], missing: [0, 0.3] }
methods:
  - { model: nelson-siegel, params: { observationNoise: homogeneous, horizons: [1, 12] } }
replications: 200

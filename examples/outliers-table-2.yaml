# Table 2 of Billio, Casarin, Corradin and Peruzzi (2025): the power to detect one shifted 30×10 matrix,
# by the size of the shift and the cells that it touches. The periods before the outlier give the size.
name: outliers-table-2
data:
  generator: matrix-outliers
  params: { rows: 30, columns: 10 }
  grid:
    pattern: [3x2, 1x10, 7x5, 9x7, 11x9, 15x9, 20x10, 25x10, 50, 100, 150, 200, 250, 300]
    shift: [0.5, 1, 1.5, 3, 5, 15]
methods:
  - model: bayes-factor
    params: { covariance: known, window: expanding }
replications: 1000

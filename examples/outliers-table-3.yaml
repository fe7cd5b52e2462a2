# Table 3 of Billio, Casarin, Corradin and Peruzzi (2025): as Table 2, for a 50×50 matrix. The shifts are the
# same shares of a cell's standard deviation, which is 50 here, so they are the printed ones times 50/15.
name: outliers-table-3
data:
  generator: matrix-outliers
  params: { rows: 50, columns: 50 }
  grid:
    pattern: [3x2, 1x10, 7x5, 9x7, 11x9, 15x9, 20x10, 25x10, 50, 100, 150, 200, 250, 300]
    shift: [1.6667, 3.3333, 5, 10, 16.6667, 50]
methods:
  - model: bayes-factor
    params: { covariance: known, window: expanding }
replications: 1000

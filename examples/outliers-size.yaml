# Is the size true? With no outlier, falseAlarm should be 1% however the covariances are treated.
# Each replication tests the 20 periods between the first window and outlierAt.
name: outliers-size
data:
  generator: matrix-outliers
  params: { rows: 11, columns: 3, length: 57, outlierAt: 57, pattern: none }
methods:
  - model: bayes-factor
    params: { window: 36 }
    grid: { covariance: [known, estimated, inverse-wishart] }
replications: 2000

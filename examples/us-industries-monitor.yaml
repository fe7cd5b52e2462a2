# Which months were unusual for the US labour market? Each month's growth in employees and hours,
# in 12 industries, is tested as one 12×2 matrix against the five years before it.
name: us-industries-monitor
data:
  file: data/us-industries.csv
  time: month
  modes: [industry]
  values: [employees, hours]
  transform: [log, diff]
methods:
  - model: bayes-factor
    params: { window: 60 }

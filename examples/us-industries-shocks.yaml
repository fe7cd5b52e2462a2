# How does a fall in construction and durable goods jobs spread to employment and hours in other industries?
# The sample stops before 2020, whose swings no Gaussian model can hold.
name: us-industries-shocks
data:
  file: data/us-industries.csv
  time: month
  modes: [industry]
  values: [employees, hours]
  to: 2019-12
  transform: [log, diff, standardize]
methods:
  - model: art
    params:
      rank: 1
      ownLags: true
      horizon: 12
      shocks:
        - { name: goods jobs, cells: [Construction/employees, Durable goods/employees], size: -1 }
        - { name: construction, cells: { industry: Construction }, size: -1 }

# Table S5 of Toczydlowska and Peters (2018), on ten-year windows of monthly US Treasury yields.
# The two "simplest" methods are its diagAll rows. The best-ranked point of "plain" and of "extended" in each
# window are its minAIC rows. Forecasts are scored a month, a quarter and a year ahead.
name: yield-curve-table-s5
data:
  file: data/us-treasury-yields.csv
  windows: { rolling: 120, step: 60 }
methods:
  - id: plain-simplest
    model: nelson-siegel
    params: { horizons: [1, 3, 12] }
  - id: plain
    model: nelson-siegel
    params: { horizons: [1, 3, 12] }
    grid:
      transition: [diagonal, full]
      stateNoise: [heterogeneous, full]
      observationNoise: [heterogeneous, homogeneous]
  - id: extended-simplest
    model: nelson-siegel
    params:
      horizons: [1, 3, 12]
      extraFactors: 1
      features: &macro
        file: data/us-macro.csv
        transform: [log, diff]
        family: t-ind
        components: 2
        publicationLag: 1
  - id: extended
    model: nelson-siegel
    params: { horizons: [1, 3, 12], features: *macro }
    grid:
      transition: [diagonal, full]
      stateNoise: [heterogeneous, grouped, full]
      extraFactors: [1, 2]
compare: { by: aic }

# Section S.8 of the supplement to Billio, Casarin, Iacopini and Kaufmann (2022): does ART recover a 10×10×10×10
# coefficient tensor from 60 periods, and do its 95% intervals cover it? The paper also has sizes 20, 30 and 40.
name: tensor-regression-coverage
data:
  generator: tensor-regression
  params: { size: 10, rank: 5 }
methods:
  - { model: art, params: { lags: 0, rank: 5 } }
replications: 20

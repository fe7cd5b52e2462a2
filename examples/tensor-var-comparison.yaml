# Tables 1 to 5 of the supplement to Billio, Casarin, Iacopini and Kaufmann (2022): ART against six
# competitors, on one simulated series for each size and scenario. Sizes 3 and 5 take minutes, and
# the whole grid takes some hours of processor time.
name: tensor-var-comparison
data:
  generator: tensor-var
  grid: { size: [3, 5, 8, 10, 12], scenario: [col, row, block] }
methods:
  - { model: art, params: { rank: 2 } }
  - { model: var, grid: { prior: [dirichlet-laplace, horseshoe, normal-gamma] } }
  - { model: arx, grid: { prior: [fused-lasso, elastic-net, normal-gamma] } }
compare: { by: dic3 }

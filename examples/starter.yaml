# A first simulation study: how much do wild rows hurt Gaussian PCA, and does a Student-t fit help?
name: starter

# The same spec always gives the same numbers, on any number of threads.
seed: 1

data:
  # "gosset models" lists the generators and models, and "gosset models NAME" gives their parameters.
  generator: factor-model
  params: { columns: 10, components: 2, perturbationShape: spherical, perturbationScale: 3 }
  # Every combination of these lists is a data cell.
  grid: { rows: [100, 400], perturbed: [0, 0.05, 0.1, 0.2] }
  # To fit data of your own, put these in place of the three keys above, and drop "compare":
  # file: my-data.csv
  # transform: [log, diff]

# All methods see the same simulated samples.
methods:
  - { id: gaussian, model: ppca, params: { family: gaussian, components: 2 } }
  - { id: student, model: ppca, params: { family: t-ind, components: 2 }, grid: { dof: [3, 10] } }

# Or run to a precision: { min: 100, max: 5000, until: { metric: subspaceError, mcse: 0.002 } }
replications: 100

# Ranks the methods within each data cell, with paired standard errors.
compare: { by: subspaceError }

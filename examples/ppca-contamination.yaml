# A small PPCA study that runs in seconds: a fifth of the rows get large noise. Noise shaped like the data only
# blurs the Gaussian directions; spherical noise wrecks them, but not those of t-ind and robust.
name: ppca-contamination
data:
  generator: factor-model
  params: { rows: 200, columns: 10, components: 3, perturbed: 0.2, perturbation: row, perturbationScale: 10 }
  grid: { missing: [0, 0.2], perturbationShape: [matched, spherical] }
methods:
  - { id: gaussian, model: ppca, params: { family: gaussian, components: 3 } }
  - { id: student, model: ppca, params: { family: t-ind, components: 3 }, grid: { dof: [2, 4, 10] } }
  - { id: robust, model: ppca, params: { family: robust, components: 3 } }
replications: 100
compare: { by: subspaceError }

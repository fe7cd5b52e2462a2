# Appendix E.2 of Toczydlowska and Peters (2018) on its whole grid: 72 data cells × 76 methods × 100 replications.
# It takes minutes; ppca-contamination.yaml is a small version. docs/ppca.md says what it finds.
name: ppca-e2-contamination
data:
  generator: factor-model
  params: { components: 3 }
  grid:
    perturbation: [row, element]
    perturbed: [0.2, 0.5]
    rows: [200, 500]
    columns: [5, 10, 20]
    missing: [0, 0.2, 0.5]
methods:
  - id: gaussian
    model: ppca
    params: { family: gaussian, components: 3 }
    grid: { init: [pca, robust] }
  - id: robust
    model: ppca
    params: { family: robust, components: 3 }
    grid: { init: [pca, robust], breakdown: [0.1, 0.2, 0.3, 0.4, 0.45] }
  - id: t-ind
    model: ppca
    params: { family: t-ind, components: 3 }
    grid: { init: [pca, robust], dof: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 50, 75, 100] }
  - id: t-iid
    model: ppca
    params: { family: t-iid, components: 3 }
    grid: { init: [pca, robust], dof: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 15, 20, 30, 50, 75, 100] }
replications: 100
compare: { by: eigenvectorError }

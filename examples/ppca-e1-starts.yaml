# Appendix E.1 of Toczydlowska and Peters (2018): does the start matter on clean data? Each cell keeps one sample,
# so only the random starts differ between replications. Each family meets data from its own law, and the others'.
name: ppca-e1-starts
data:
  generator: factor-model
  params: { components: 3, dof: 4, fixedSample: true }
  grid:
    distribution: [gaussian, t-ind, t-iid]
    rows: [200, 500]
    columns: [5, 10, 20]
    missing: [0, 0.2, 0.5]
methods:
  - model: ppca
    params: { components: 3, dof: 4, breakdown: 0.3 }
    grid:
      family: [gaussian, robust, t-ind, t-iid]
      init: [pca, robust, random]
replications: 100

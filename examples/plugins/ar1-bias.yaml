# Bias and coverage of least squares in short AR(1) series. Run it with --plugin examples/plugins/ar1.mjs.
name: ar1-bias
data:
  generator: ar1
  grid: { length: [25, 100], rho: [0, 0.3, 0.6, 0.9] }
methods:
  - { id: plain, model: least-squares }
  - { id: corrected, model: least-squares, params: { corrected: true } }
replications: { min: 1000, max: 20000, until: { metric: squaredError, mcse: 0.001 } }
compare: { by: squaredError }

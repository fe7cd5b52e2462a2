# Common factors of 17 monthly US growth rates. Ranks the families and the number of factors by BIC.
# The pandemic months take over the Gaussian fit; t-ind and robust down-weight them.
name: us-macro-factors
data:
  file: data/us-macro.csv
  transform: [log, diff]
methods:
  - id: student
    model: ppca
    params: { family: t-ind, dof: estimate, standardize: robust }
    grid: { components: [2, 3, 4] }
  - id: robust
    model: ppca
    params: { family: robust, components: 3, standardize: robust }
  - id: gaussian
    model: ppca
    params: { family: gaussian, components: 3, standardize: robust }
compare: { by: bic }

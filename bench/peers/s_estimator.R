# The biweight S-estimate by rrcov's default algorithm, FAST-S.
source("harness.R")
require_packages("rrcov")

input <- read_input()
set.seed(1)
fit <- function() rrcov::CovSest(input$data, bdp = input$breakdown)
report(ms = quickest_ms(fit), logDeterminant = determinant(fit()@cov)$modulus[[1]])

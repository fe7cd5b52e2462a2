# Gaussian PPCA with missing cells by pcaMethods, at its default tolerance.
source("harness.R")
require_packages("pcaMethods")

input <- read_input()
fit <- function() {
  centred <- scale(input$data, scale = FALSE)
  pcaMethods::ppca(centred, nPcs = input$components, seed = 1)
}
report(ms = quickest_ms(fit), loadings = fit()@loadings)

# Writes special-functions.json: Rscript test/reference/special-functions.R
rows <- function(f, ...) {
  grid <- expand.grid(...)
  unname(as.matrix(cbind(grid, do.call(mapply, c(f, unname(grid))))))
}
positive <- c(1e-8, 0.1, 0.5, 1.5, 3, 11.9, 12, 170.5, 1e7)
signed <- c(-1e4, -40, -8.2, -1.96, -1e-3, 0, 0.7, 1.8, 6)
logs <- c(-1e5, -800, -30, -3, -0.7, -0.1, -1e-12)
dofs <- c(0.5, 1, 2, 7.5, 300, 1e5)
squares <- c(1e-9, 0.4, 3, 9.5, 310, 5000, 100400)
cases <- list(
  logGamma = rows(lgamma, positive),
  digamma = rows(digamma, positive),
  trigamma = rows(trigamma, positive),
  logBeta = rows(lbeta, c(0.5, 20), positive),
  normalLogCdf = rows(function(x) pnorm(x, log.p = TRUE), signed),
  normalQuantile = rows(qnorm, c(1e-300, 0.025, 0.5, 0.6, 1 - 1e-12)),
  normalLogQuantile = rows(function(p) qnorm(p, log.p = TRUE), logs[-1]),
  chiSquareLogDensity = rows(function(x, dof) dchisq(x, dof, log = TRUE), squares, dofs),
  chiSquareLogCdf = rows(function(x, dof) pchisq(x, dof, log.p = TRUE), squares, dofs),
  chiSquareLogSurvival = rows(function(x, dof) pchisq(x, dof, lower.tail = FALSE, log.p = TRUE), squares, dofs),
  chiSquareQuantile = rows(qchisq, c(1e-20, 0.025, 0.5, 0.975), dofs),
  chiSquareLogSurvivalQuantile = rows(function(p, dof) qchisq(p, dof, lower.tail = FALSE, log.p = TRUE), logs, dofs),
  studentLogDensity = rows(function(x, dof) dt(x, dof, log = TRUE), signed, dofs),
  studentLogCdf = rows(function(x, dof) pt(x, dof, log.p = TRUE), signed, dofs),
  studentQuantile = rows(qt, c(1e-10, 0.025, 0.4, 0.995), dofs[-1])
)
lines <- sapply(cases, function(m) paste0("[", apply(m, 1, function(r) paste(sprintf("%.17g", r), collapse = ",")), "]", collapse = ","))
cat("{\n", paste0('"', names(cases), '":[', lines, "]", collapse = ",\n"), "\n}\n", sep = "", file = "test/reference/special-functions.json")

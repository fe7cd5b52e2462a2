source("harness.R")
source("../../clients/r/inst/host/attach.R")
source("regression_study.R")

given <- read_input()
results <- vector("list", given$replications)
for (replication in seq_along(results)) results[[replication]] <- ols(draw(given$rows)$data)
clock <- function(name) vapply(results, function(result) result$metrics[[name]], 0)
report(wall = clock("wall"), processor = clock("processor"))

# What every R peer shares: source("harness.R").

not_installed <- 77

require_packages <- function(...) {
  for (name in c(...)) if (!requireNamespace(name, quietly = TRUE)) quit(status = not_installed)
}
require_packages("jsonlite")

# The row's input. A list of rows becomes a matrix, and null becomes NA.
read_input <- function() {
  input <- file("stdin")
  on.exit(close(input))
  jsonlite::fromJSON(paste(readLines(input, warn = FALSE), collapse = ""))
}

cpu_ms <- function() 1000 * sum(proc.time()[c("user.self", "sys.self")])

time_run <- function(work, run_ms) {
  start <- cpu_ms()
  calls <- 0
  repeat {
    work()
    calls <- calls + 1
    spent <- cpu_ms() - start
    if (spent >= run_ms) return(spent / calls)
  }
}

# The processor time of one call in the quickest run, after one to warm up.
quickest_ms <- function(work, runs = 15, run_ms = 200) {
  time_run(work, run_ms)
  min(replicate(runs, time_run(work, run_ms)))
}

report <- function(...) {
  cat("\n", jsonlite::toJSON(list(...), auto_unbox = TRUE, digits = NA, na = "null"), "\n", sep = "")
}

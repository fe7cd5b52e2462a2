max_warnings <- 10L
seed_batch <- 64L

# A definition ready to be called, as in ols(data = data), so that a traceback shows names and not whole data.
prepare_call <- function(host, target) {
  plugin <- host$plugins[[target$plugin + 1L]]
  from_sample <- unlist(target$fromSample)
  labels <- c(names(from_sample), names(target$arguments))
  functions <- list2env(plugin$definitions[target$name], parent = globalenv())
  scope <- list2env(as.list(target$arguments), parent = functions)
  call <- as.call(c(as.name(target$name), structure(lapply(labels, as.name), names = labels)))
  list(
    plugin = plugin,
    parts = unname(from_sample),
    part_names = names(from_sample),
    scope = scope,
    invoke = as.function(list(call), scope)
  )
}

# Each replication has a step for its generator and then one for each model. Steps are counted from 0 through the
# whole range, and `answers` holds those since the last reply.
new_job <- function(host, request) {
  generator <- if (!is.null(request[["generator"]])) prepare_call(host, request[["generator"]])
  calls <- c(list(generator), lapply(request$models, prepare_call, host = host))
  list2env(list(
    calls = calls,
    seeds = request$seeds,
    samples = request$samples,
    exported = unlist(request$exported),
    has_references = FALSE,
    seeded_to = 0L,
    step = 0L,
    steps = request$count * length(calls)
  ))
}

# Runs up to `size` replications, or fewer after `seconds`, and gives the answer of each of their steps.
# The handlers are set once for them all, since setting them costs as much as a quick method does.
run_slice <- function(host, job, size, seconds) {
  job$answers <- list()
  job$first <- job$step
  job$last <- min(job$steps, job$step + size * length(job$calls))
  job$due <- proc.time()[[3L]] + seconds
  while (job$step < job$last) {
    job$traceback <- NULL
    tryCatch(
      withCallingHandlers(
        run_calls(host, job),
        warning = function(warning) note_warning(job, warning),
        error = function(error) job$traceback <- sys.calls()
      ),
      error = function(error) note_failure(host, job, error)
    )
  }
  length(job$answers) <- job$step - job$first
  job$answers
}

note_warning <- function(job, warning) {
  level <- getOption("warn")
  if (level >= 2) return(invisible())
  if (level >= 0 && length(job$warnings) < max_warnings) job$warnings <- union(job$warnings, conditionMessage(warning))
  tryInvokeRestart("muffleWarning")
}

note_failure <- function(host, job, error) {
  is_generator <- job$step %% length(job$calls) == 0L
  job$answers[[job$step - job$first + 1L]] <- list(error = describe_error(error, job$traceback, host$active$folder))
  job$step <- job$step + if (is_generator) length(job$calls) else 1L
}

# This loop is hot: a quick method feels each call of a function here.
run_calls <- function(host, job) {
  calls <- job$calls
  width <- length(calls)
  first <- job$first
  global <- globalenv()
  for (step in job$step:(job$last - 1L)) {
    job$step <- step
    place <- step %% width
    if (place == 0L && step > first && proc.time()[[3L]] > job$due) {
      job$last <- step
      break
    }
    prepared <- calls[[place + 1L]]
    if (is.null(prepared)) {
      job$sample <- job$samples[[min(step %/% width + 1L, length(job$samples))]]
      next
    }
    if (step >= job$seeded_to) make_states(job, step)
    if (place > 1L && job$has_references) remake_sample(host, job, step - place)
    set_up_call(host, job, prepared)
    global$.Random.seed <- job$states[[step - job$seeded_from + 1L]]
    value <- prepared$invoke()
    if (place == 0L) {
      job$sample <- value <- as_sample(value)
      if (width > 2L) job$has_references <- has_references(value)
      value <- exported_parts(value, job$exported)
    }
    job$answers[[step - first + 1L]] <- list(value = value, warnings = job$warnings)
  }
  job$step <- job$last
}

# The parts of a generator's sample that go back.
exported_parts <- compiler::cmpfun(function(sample, exported) {
  parts <- sample[match(exported, names(sample), 0L)]
  if (!is.null(parts[["series"]]) && identical(parts[["data"]], parts[["series"]])) parts$data <- NULL
  parts
})

# What a model can change in place is made again for the next one.
remake_sample <- function(host, job, step) {
  prepared <- job$calls[[1L]]
  set_up_call(host, job, prepared)
  gosset_seed(job$seeds[4L * step + 1:2])
  value <- prepared$invoke()
  job$sample <- as_sample(value)
}

# The random states of the next steps. In one loop they take less time, since the caches stay warm.
make_states <- function(job, step) {
  job$seeded_from <- step
  job$seeded_to <- min(job$steps, step + seed_batch)
  job$states <- lapply(step:(job$seeded_to - 1L), function(each) {
    gosset_seed(job$seeds[4L * each + 1:2])
    globalenv()$.Random.seed
  })
}

set_up_call <- function(host, job, prepared) {
  plugin <- prepared$plugin
  if (length(host$plugins) > 1L) activate(host, plugin)
  if (!identical(list(.Options, getwd()), list(host$options, plugin$folder))) restore_settings(host, plugin)
  scope <- prepared$scope
  for (at in seq_along(prepared$parts)) scope[[prepared$part_names[[at]]]] <- job$sample[[prepared$parts[[at]]]]
  job$warnings <- NULL
}

# What one call sets must not reach the next. Options that are new stay, since a package adds its own as it loads.
restore_settings <- function(host, plugin) {
  options(as.list(host$options))
  host$options <- as.pairlist(as.list(.Options))
  setwd(plugin$folder)
}

# Whether a method could change this in place, which would reach the next method.
has_references <- function(x) {
  if (is.atomic(x) || is.null(x)) return(FALSE)
  if (is.data.frame(x)) return(inherits(x, "data.table"))
  !is.list(x) || any(vapply(unclass(x), has_references, NA))
}

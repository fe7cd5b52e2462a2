# Gives what a generator returned as `series` the form in which a dataset arrives.
as_series <- function(x, first_period = 1L) {
  given <- if (is.list(x) && !is.data.frame(x)) x else list(values = x)
  values <- given[["values"]]
  if (is.data.frame(values)) values <- as.matrix(values)
  if (!is.numeric(values) && !is.logical(values)) {
    stop("a series must be numbers with time first, or a list with such values", call. = FALSE)
  }
  shape <- if (length(dim(values)) < 2) c(length(values), 1L) else dim(values)
  periods <- as.character(given[["periods"]] %||% seq.int(first_period, length.out = shape[1]))
  labels <- series_labels(given[["labels"]] %||% dimnames(values)[-1], shape[-1])
  if (!identical(unname(c(length(periods), lengths(labels))), as.integer(shape))) {
    stop("the periods and labels of a series do not fit its values, which are ", paste(shape, collapse = " x "),
         call. = FALSE)
  }
  list(
    values = array(as.double(values), shape, c(list(period = periods), labels)),
    periods = periods,
    labels = labels,
    frequency = given[["frequency"]] %||% "counter"
  )
}

series_labels <- function(labels, sizes) {
  if (length(labels) == 0) labels <- vector("list", length(sizes))
  if (!is.list(labels)) labels <- list(labels)
  modes <- if (length(labels) == 1) "series" else paste0("mode", seq_along(labels))
  is_named <- nzchar(names(labels) %||% character(length(labels)))
  modes[is_named] <- names(labels)[is_named]
  filled <- lapply(seq_along(labels), function(mode) as.character(labels[[mode]] %||% seq_len(sizes[mode])))
  structure(filled, names = modes)
}

without_periods <- function(series) {
  series$values <- array(numeric(), c(0L, dim(series$values)[-1]))
  series$periods <- character()
  series
}

# Checks what a generator returned. Afterwards `data` is what its methods get.
as_sample <- compiler::cmpfun(function(value) {
  is_list <- is.list(value) && !(is.object(value) && is.data.frame(value))
  if (!is_list || (is.null(value[["data"]]) && is.null(value[["series"]]))) {
    stop("a generator must return list(data = , truth = ) or list(series = , truth = )", call. = FALSE)
  }
  if (is.null(value[["series"]])) return(value)
  value$series <- as_series(value[["series"]])
  value$future <- if (is.null(value[["future"]])) {
    without_periods(value$series)
  } else {
    as_series(value[["future"]], length(value$series$periods) + 1L)
  }
  if (is.null(value[["data"]])) value$data <- value$series
  value
})

max_calls_shown <- 12L

# The message, then the user's calls, innermost first. It has no absolute path, so that every machine agrees.
describe_error <- function(error, calls, folder) {
  called <- vapply(calls, called_name, "")
  # The calls by which Gosset refuses a sample would only confuse, and none of them follows this one.
  invoked <- Position(function(call) identical(call[[1]], quote(prepared$invoke)), calls, nomatch = length(calls))
  own <- seq_along(calls) > invoked & seq_along(calls) < match(".handleSimpleError", called, length(calls))
  lines <- rev(vapply(calls[own], describe_call, ""))
  if (length(lines) > max_calls_shown) {
    lines <- c(utils::head(lines, max_calls_shown / 2), "  ...", utils::tail(lines, max_calls_shown / 2))
  }
  text <- enc2utf8(paste(c(conditionMessage(error), lines), collapse = "\n"))
  gsub(paste0(folder, "/"), "", text, fixed = TRUE, useBytes = TRUE)
}

describe_call <- function(call) {
  source <- attr(call, "srcref")
  attr(call, "srcref") <- NULL
  text <- deparse(call, width.cutoff = 100L, nlines = 2L)
  if (length(text) > 1 || nchar(text[1]) > 100) text <- paste(trimws(substr(text[1], 1, 100)), "...")
  place <- if (!is.null(source)) sprintf(" (%s:%d)", basename(attr(source, "srcfile")$filename), source[[1]])
  paste0("  at ", text, place)
}

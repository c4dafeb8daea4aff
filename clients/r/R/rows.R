# Reads the program's JSON. A command that writes a file prints none.
read_rows <- function(json) {
  rows <- if (nzchar(json)) jsonlite::parse_json(quote_extremes(json))
  if (length(rows) == 0L) {
    return(data.frame())
  }
  columns <- lapply(names(rows[[1L]]), function(name) {
    read_column(lapply(rows, `[[`, name), name)
  })
  names(columns) <- names(rows[[1L]])
  data.frame(columns, check.names = FALSE)
}

# Turns a number with an exponent of three digits or more into an object that
# holds its text, since the parser would round 1e-4000 to 0.
quote_extremes <- function(json) {
  string <- "\"(?:[^\"\\\\]++|\\\\.)*+\"(*SKIP)(*FAIL)"
  extreme <- "(-?[0-9][0-9.]*e[-+][0-9]{3,})"
  json <- gsub(paste0(string, "|", extreme), "{\"number\": \"\\1\"}", json,
               perl = TRUE, useBytes = TRUE)
  Encoding(json) <- "UTF-8"
  json
}

read_column <- function(cells, name) {
  is_text <- vapply(cells, function(cell) {
    is.character(cell) && !cell %in% c("Inf", "-Inf")
  }, logical(1L))
  is_extreme <- vapply(cells, is.list, logical(1L))
  cells[lengths(cells) == 0L] <- NA
  cells[is_extreme] <- lapply(cells[is_extreme], `[[`, "number")
  if (!any(is_text)) {
    numbers <- vapply(cells, as.double, double(1L))
    size <- abs(numbers[is_extreme])
    if (all(size >= .Machine$double.xmin & is.finite(size))) {
      return(numbers)
    }
    warning("the column ", name, " is text, since it has a number beyond ",
            "the range of a double", call. = FALSE)
  }
  vapply(cells, spell_values, character(1L))
}

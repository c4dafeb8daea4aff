# Windows allows 32,767 characters in a whole command line.
longest_word <- 20000L

# Named values become flags, and the others systems. The command's help says
# which flags take a file; tables for those are written to the folder.
spell_arguments <- function(values, help, folder) {
  flags <- character(length(values))
  flags[seq_along(names(values))] <- gsub("[._]", "-", names(values))
  if (any(flags %in% c("format", "help"))) {
    stop("format and help are not arguments here: the result is a data frame",
         call. = FALSE)
  }
  given <- which(nzchar(flags) & !vapply(values, is.null, logical(1L)))
  words <- vapply(given, function(i) {
    spell_flag(flags[[i]], values[[i]], help, folder)
  }, character(1L))
  json <- if (grepl(" --format ", help, fixed = TRUE)) "--format=json"
  c(words, json, "--", as.character(unlist(values[!nzchar(flags)])))
}

spell_flag <- function(name, value, help, folder) {
  takes_file <- grepl(paste0(" --", name, " FILE "), help, fixed = TRUE)
  if (takes_file && is.character(value) && length(value) == 1L) {
    return(paste0("--", name, "=", path.expand(value)))
  }
  if (takes_file) {
    path <- file.path(folder, paste0(name, ".csv"))
    write_table(value, path)
    return(paste0("--", name, "=", path))
  }
  items <- unlist(lapply(value, spell_values))
  # Names on a list are part of its meaning; those on a vector are often stray.
  if (is.list(value) && !is.null(names(value))) {
    items <- paste0(names(value), "=", items)
  }
  text <- paste(items, collapse = ",")
  if (nchar(text) > longest_word && name %in% c("p", "q")) {
    column <- structure(list(unname(value)), names = name)
    return(spell_flag("components", column, help, folder))
  }
  paste0("--", name, "=", text)
}

# A double gets the fewest digits that read back as it, so 0.1 stays 1/10.
spell_values <- function(values) {
  text <- as.character(values)
  if (is.logical(values)) {
    text <- tolower(text)
  }
  if (is.double(values) && !is.object(values)) {
    for (digits in 17L:15L) {
      shorter <- sprintf("%.*g", digits, values)
      exact <- which(suppressWarnings(as.double(shorter)) == values)
      text[exact] <- shorter[exact]
    }
  }
  text
}

# Writes a data frame, a list of columns, a matrix or a plain vector.
write_table <- function(table, path) {
  header <- !is.null(if (is.list(table)) names(table) else colnames(table))
  if (is.matrix(table)) {
    table <- as.data.frame(unclass(table))
  }
  columns <- lapply(if (is.list(table)) table else list(table), spell_values)
  if (is.character(attr(table, "row.names"))) {
    named <- !all(grepl("^[0-9]+$", row.names(table)))
    columns <- c(if (named) list(name = row.names(table)), columns)
  }
  columns <- lapply(columns, `length<-`, max(lengths(columns)))
  utils::write.table(do.call(cbind, columns), path, sep = ",", na = "",
                     row.names = FALSE, col.names = header, qmethod = "double",
                     fileEncoding = "UTF-8")
}

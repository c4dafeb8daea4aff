consec <- function(command, ...) {
  if (!is.character(command) || length(command) != 1L) {
    stop("the command must be one word, such as \"reliability\"")
  }
  folder <- tempfile("consec-")
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  help <- execute(c(command, "--help"))$output
  done <- execute(c(command, spell_arguments(list(...), help, folder)))
  table <- structure(read_rows(done$output), notes = done$notes)
  if (ncol(table) == 0L) invisible(table) else table
}

# Runs the program without a shell, which base R's system2 cannot do.
execute <- function(arguments) {
  program <- Sys.which("consec")
  if (!nzchar(program)) {
    stop("the consec program is not on the path; unpack a release, ",
         "and add its folder to PATH", call. = FALSE)
  }
  done <- sys::exec_internal(program, enc2utf8(arguments), error = FALSE)
  lines <- strsplit(as_text(done$stderr), "\n", fixed = TRUE)[[1L]]
  is_note <- grepl("^(note|warning): ", lines)
  text <- sub("^(note|warning|consec): ", "", lines)
  if (done$status != 0L) {
    kind <- switch(as.character(done$status),
                   "2" = "consec_input_error", "3" = "consec_limit_error")
    stop(errorCondition(paste(text[!is_note], collapse = "\n"), class = kind))
  }
  for (reason in text[startsWith(lines, "warning: ")]) {
    warning(reason, call. = FALSE)
  }
  list(output = as_text(done$stdout), notes = text[is_note])
}

as_text <- function(bytes) {
  text <- rawToChar(bytes)
  Encoding(text) <- "UTF-8"
  text
}

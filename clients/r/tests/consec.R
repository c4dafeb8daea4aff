library(consec)

pair <- "parallel(a, b)"
caught <- function(call) tryCatch(call, condition = identity)

rows <- consec("reliability", c("2-out-of-3:F", "3-out-of-3:F"), q = 0.1)
stopifnot(
  identical(rows$unreliability, c(0.028, 0.001)),
  identical(rows$method, c("exact", "exact"))
)

# A double is sent as the shortest decimal that it stands for.
rows <- consec("reliability", pair, q = c(0.1, 0.5), exact = TRUE)
stopifnot(identical(rows$fraction, "19/20"))

tiny <- function(k) {
  consec("reliability", paste0(k, "-out-of-", k, ":F"), q = 0.1)
}
stopifnot(
  isTRUE(all.equal(tiny(200)$unreliability * 1e200, 1)),
  inherits(caught(tiny(4000)), "warning"),
  identical(suppressWarnings(tiny(4000))$unreliability, "1e-4000"),
  identical(consec("importance", pair, q = 0.1)$rrw, c(Inf, Inf)),
  is.na(consec("bounds", pair, q = 0.1)$block)
)

# Names stay text, whatever they look like, and no shell reads them.
odd <- c("1e-999", "$(x) \u00e9")
rows <- consec("importance", sprintf("series(\"%s\", \"%s\")", odd[1], odd[2]),
               q = 0.1)
stopifnot(identical(rows$component, odd))

tables <- list(
  data.frame(name = c("b", "a"), q = c(0.5, 0.25)),
  data.frame(q = c(0.5, 0.25), row.names = c("b", "a")),
  list(q = c(0.25, 0.5))
)
for (table in tables) {
  rows <- consec("importance", pair, components = table)
  stopifnot(identical(rows$birnbaum, c(0.5, 0.25)))
}

rows <- consec("fit", "1-out-of-1:F", data = c(1, 2, 3, 10),
               law = "exponential")
stopifnot(
  isTRUE(all.equal(rows$estimate[1], 0.25)),
  any(grepl("4 failures", attr(rows, "notes")))
)

chances <- seq_len(20000) / 1e10
rows <- consec("reliability", "1-out-of-20000:F", q = chances)
stopifnot(isTRUE(all.equal(log(rows$reliability), sum(log1p(-chances)))))

rows <- consec("rules", "2 in a row H", outcomes = list(H = 0.5, T = 0.5))
stopifnot(identical(rows$mean, 6))

bad <- caught(consec("reliability", pair, q = 2))
large <- caught(consec("signature", "consecutive-3-out-of-1e9:F"))
rare <- caught(consec("reliability", pair, q = 1e-9, method = "simulation"))
stopifnot(
  inherits(bad, "consec_input_error"),
  grepl("2 is not a probability", conditionMessage(bad)),
  inherits(large, "consec_limit_error"),
  inherits(rare, "warning")
)

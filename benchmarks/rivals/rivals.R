# Compiles, times and samples the model in TMB and Stan. rivals.py calls it in a folder with input.json.
suppressMessages({library(TMB); library(rstan); library(jsonlite)})
rstan_options(auto_write = FALSE, boost_lib = "/usr/include")  # where Debian keeps it
input <- fromJSON("input.json")
data <- input$data
n <- data$n
out <- list()
wall <- function(code) system.time(code)[["elapsed"]]
microseconds <- function(f) 1e6 * median(replicate(21, wall(for (i in 1:200) f())) / 200)

out$tmb_compile <- wall({
  compile("catchfree.cpp", "-O3", framework = "TMBad", safebounds = FALSE)
  dyn.load(dynlib("catchfree"))
  tmb <- MakeADFun(data, list(u = input$start), DLL = "catchfree", silent = TRUE)
})
tmb_tape <- tmb$env$ADFun$ptr
out$mode <- wall({
  mode <- nlminb(tmb$par, tmb$fn, tmb$gr, control = list(iter.max = 2000, eval.max = 4000))$par
  whitened <- list(centre = unname(mode), root = t(chol(solve(optimHess(mode, tmb$fn, tmb$gr)))))
})
plain <- list(centre = numeric(n), root = diag(n))
out$stan_compile <- wall(stan <- stan_model("catchfree.stan"))
include <- sprintf('\n#include "%s"\n', normalizePath("bridge.hpp"))
bridge <- stan_model("bridge.stan", allow_undefined = TRUE, includes = include)

empty <- suppressMessages(sampling(stan, c(data, plain), chains = 0))
out$tmb_density <- -apply(input$points, 1, tmb$fn)
out$stan_density <- apply(input$points, 1, function(u) log_prob(empty, u))
out$tmb_gradient <- microseconds(function() tmb$gr(mode))
out$stan_gradient <- microseconds(function() grad_log_prob(empty, mode))

sample_with <- function(name) {
  words <- strsplit(name, " ")[[1]]
  frame <- if ("whitened" %in% words) whitened else plain
  # Stan's first window of 25 draws gives a dense metric far worse than the whitening that it replaces.
  window <- if ("whitened" %in% words) 250 else 25
  set.seed(input$seed)
  starts <- lapply(1:4, function(chain) {
    list(white = drop(solve(frame$root, mode + 0.5 * whitened$root %*% rnorm(n) - frame$centre)))
  })
  seconds <- wall(fit <- suppressWarnings(sampling(
    if (words[1] == "TMB") bridge else stan, c(data, frame), chains = 4, cores = input$cores, init = starts,
    warmup = input$warmup, iter = input$warmup + input$draws, seed = input$seed, refresh = 0,
    control = list(metric = if ("dense" %in% words) "dense_e" else "diag_e", adapt_delta = input$acceptance,
                   adapt_window = window))))
  white <- extract(fit, "white", permuted = FALSE)
  u <- sweep(matrix(white, ncol = n) %*% t(frame$root), 2, frame$centre, "+")
  writeBin(c(u), paste0(name, ".bin"))
  list(wall = seconds, cpu = colSums(get_elapsed_time(fit)), diverging = get_divergent_iterations(fit),
       gradients = sum(get_num_leapfrog_per_iteration(fit)))
}
out$runs <- sapply(input$runs, sample_with, simplify = FALSE)
write_json(out, "output.json", digits = NA, auto_unbox = TRUE)

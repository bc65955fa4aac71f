method: nuts
starts: 12 # searches for the mode
chains: 4
warmup: 500 # steps in each chain, not kept
draws: 1000 # kept from each chain before convergence is first checked
max_draws: 8000 # the sampler extends itself up to this many in each chain
target_acceptance: 0.9

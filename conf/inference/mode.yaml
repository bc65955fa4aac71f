method: mode # with Laplace intervals
starts: 12

// Lets Stan's sampler draw from a TMB model, as the tmbstan package does. bridge.hpp has the function.
functions {
  real tmb_log_density(vector u);
}
data {
  int n; vector[n] centre; matrix[n, n] root;
}
parameters {
  vector[n] white;
}
model {
  target += tmb_log_density(centre + root * white);
}

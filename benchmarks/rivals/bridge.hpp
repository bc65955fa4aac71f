// Calls the forward and reverse sweeps of the TMB tape that R holds in `tmb_tape`, with no R in between.
inline double sweep(const Eigen::VectorXd& u, Eigen::VectorXd& gradient) {
  typedef void (*Sweep)(SEXP, const Eigen::VectorXd&, Eigen::VectorXd&);
  static SEXP tape = Rf_findVar(Rf_install("tmb_tape"), R_GlobalEnv);
  static Sweep forward = (Sweep) R_GetCCallable("catchfree", "tmb_forward");
  static Sweep reverse = (Sweep) R_GetCCallable("catchfree", "tmb_reverse");
  Eigen::VectorXd value(1);
  forward(tape, u, value);
  reverse(tape, -Eigen::VectorXd::Ones(1), gradient);
  return -value(0);
}

inline double tmb_log_density(const Eigen::VectorXd& u, std::ostream*) {
  Eigen::VectorXd gradient(u.size());
  return sweep(u, gradient);
}

inline var tmb_log_density(const Eigen::Matrix<var, Eigen::Dynamic, 1>& u, std::ostream*) {
  Eigen::VectorXd gradient(u.size());
  double value = sweep(value_of(u), gradient);
  return precomputed_gradients(
      value, std::vector<var>(u.data(), u.data() + u.size()),
      std::vector<double>(gradient.data(), gradient.data() + u.size()));
}

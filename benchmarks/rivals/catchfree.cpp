// The goliath catch-free model for TMB, with minus sedar's log density. It follows catchfree.stan.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_INTEGER(n); DATA_INTEGER(years); DATA_INTEGER(ages); DATA_INTEGER(historic); DATA_INTEGER(modern);
  DATA_VECTOR(lower_bound); DATA_VECTOR(upper_bound); DATA_VECTOR(a); DATA_VECTOR(b); DATA_IVECTOR(is_normal);
  DATA_SCALAR(log_mass); DATA_SCALAR(t0); DATA_SCALAR(coefficient); DATA_SCALAR(exponent);
  DATA_SCALAR(m_exponent); DATA_SCALAR(spawning); DATA_SCALAR(sigma); DATA_SCALAR(rho);
  DATA_VECTOR(effort); DATA_VECTOR(maturity); DATA_VECTOR(fixed_selectivity);
  DATA_IVECTOR(series); DATA_IVECTOR(year); DATA_VECTOR(log_value); DATA_VECTOR(cv);
  PARAMETER_VECTOR(u);

  typedef vector<Type> Vector;
  Vector width = upper_bound - lower_bound, share = invlogit(Vector(u.head(22))), p = lower_bound + width * share;
  Type alpha = 1 + p(4), one = 1;
  auto weight = [&](Type age) { return coefficient * pow(p(5) * (1 - exp(-p(6) * (age - t0))), exponent); };
  Vector age(ages), natural(ages), eggs(ages), numbers(ages), survival, halfway, spawn;
  int last = ages - 1;
  for (int i = 0; i < ages; i++) {
    age(i) = i + 1;
    natural(i) = p(3) * pow(weight(age(i) + 0.5), m_exponent);
    eggs(i) = maturity(i) * weight(age(i) + spawning);
    numbers(i) = i ? numbers(i - 1) * exp(-natural(i - 1)) : one;
  }
  auto logistic = [&](int at) { return Vector(invlogit(Vector((age - p(at)) / p(at + 1)))); };
  Vector early = logistic(12), late = logistic(14), relative = age / p(20);
  Vector dome = exp((1 / (p(21) * p(21)) - 1) * (log(relative) + one - relative));
  Vector selectivity[] = {logistic(16), fixed_selectivity, logistic(18), dome};
  numbers(last) /= 1 - exp(-natural(last));
  Type plus_age = ages + 1 / (exp(natural(last)) - 1);
  eggs(last) = maturity(last) * weight(plus_age + spawning);
  Type unfished = (eggs * numbers * exp(-spawning * natural)).sum();
  Type ssb = 1, f = 0, level = 0, f_state = 0, r_state = 0;

  std::vector<Vector> present(years);
  for (int y = 0; y < years; y++) {
    if (y < historic) {
      level = f = p(0) * effort(y);
    } else {
      r_state = rho * r_state + sigma * u(22 + modern + y - historic);
      if (y < historic + modern) {
        f_state = rho * f_state + sigma * u(22 + y - historic);
        f = p(1) * level * exp(f_state);
      } else if (y == historic + modern) f *= p(2);
    }
    if (y <= historic + modern) {
      Vector z = natural + f * (y < historic ? early : late);
      halfway = exp(Type(-0.5) * z);
      survival = halfway * halfway;
      spawn = exp(-spawning * z);
    }
    numbers(0) = alpha * ssb / (1 + (alpha - 1) * ssb) * exp(r_state);
    eggs(last) = maturity(last) * weight(plus_age + spawning);
    ssb = (eggs * numbers * spawn).sum() / unfished;
    present[y] = numbers * halfway;
    Vector alive = numbers * survival;
    numbers.tail(last) = alive.head(last);
    numbers(last) += alive(last);
    plus_age = ages + (plus_age + 1 - ages) * alive(last) / numbers(last);
  }

  Type total = log(width * share * (one - share)).sum() - log_mass - log(width(0)) - log(width(7)) - log_value.sum();
  for (int i = 0; i < cv.size(); i++) {
    Type expected = p(7 + series(i)) * (present[year(i) - 1] * selectivity[series(i) - 1]).sum();
    total += dnorm(log_value(i), log(expected), sqrt(log(1 + p(7) * p(7)) + cv(i)), true);
  }
  for (int i = 0; i < is_normal.size(); i++) total += dnorm(p(is_normal(i) - 1), a(is_normal(i) - 1), b(is_normal(i) - 1), true);
  for (int i : {4, 6}) total += dnorm(log(p(i)), a(i), b(i), true) - log(p(i));
  total += dgamma(p(2), a(2), 1 / b(2), true) + dnorm(Vector(u.tail(n - 22)), Type(0), one, true).sum();
  return -total;
}

// The goliath catch-free model, with sedar's log density. rivals.py says in what order the parameters come.
functions {
  real weight(real age, real linf, real k, real t0, real coefficient, real exponent) {
    return coefficient * (linf * (1 - exp(-k * (age - t0)))) ^ exponent;
  }
}
data {
  int n; int years; int ages; int historic; int modern; int count;
  vector[n] centre; matrix[n, n] root;
  vector[22] lower_bound; vector[22] upper_bound; vector[22] a; vector[22] b;
  int normal_count; int is_normal[normal_count];
  real log_mass; real t0; real coefficient; real exponent; real m_exponent; real spawning; real sigma; real rho;
  vector[years] effort; vector[ages] maturity; vector[ages] fixed_selectivity;
  int series[count]; int year[count]; vector[count] log_value; vector[count] cv;
}
transformed data {
  vector[ages] age;
  vector[22] width = upper_bound - lower_bound;
  real constant = sum(log(width)) - log_mass - log(width[1]) - log(width[8]) - sum(log_value);
  int whitened = sum(fabs(root)) != n;
  for (i in 1:ages) age[i] = i;
}
parameters {
  vector[n] white;
}
model {
  vector[n] u = whitened ? centre + root * white : white;
  vector[22] share = inv_logit(u[1:22]);
  vector[22] p = lower_bound + width .* share;
  real alpha = 1 + p[5];
  vector[ages] natural; vector[ages] eggs; vector[ages] numbers; vector[ages] survival; vector[ages] halfway;
  vector[ages] spawn;
  vector[ages] early = inv_logit((age - p[13]) / p[14]);
  vector[ages] late = inv_logit((age - p[15]) / p[16]);
  vector[ages] selectivity[4];
  vector[ages] present[years];
  vector[count] expected;
  real plus_age; real unfished; real ssb = 1; real f = 0; real level = 0; real f_state = 0; real r_state = 0;

  selectivity[1] = inv_logit((age - p[17]) / p[18]);
  selectivity[2] = fixed_selectivity;
  selectivity[3] = inv_logit((age - p[19]) / p[20]);
  selectivity[4] = exp((1 / square(p[22]) - 1) * (log(age / p[21]) + 1 - age / p[21]));
  for (i in 1:ages) {
    natural[i] = p[4] * weight(i + 0.5, p[6], p[7], t0, coefficient, exponent) ^ m_exponent;
    eggs[i] = maturity[i] * weight(i + spawning, p[6], p[7], t0, coefficient, exponent);
  }
  numbers[1] = 1;
  numbers[2:ages] = exp(-cumulative_sum(natural[1:(ages - 1)]));
  numbers[ages] /= -expm1(-natural[ages]);
  plus_age = ages + 1 / expm1(natural[ages]);
  eggs[ages] = maturity[ages] * weight(plus_age + spawning, p[6], p[7], t0, coefficient, exponent);
  unfished = dot_product(eggs, numbers .* exp(-spawning * natural));

  for (y in 1:years) {
    if (y <= historic) {
      f = p[1] * effort[y];
      level = f;
    } else {
      r_state = rho * r_state + sigma * u[22 + modern + y - historic];
      if (y <= historic + modern) {
        f_state = rho * f_state + sigma * u[22 + y - historic];
        f = p[2] * level * exp(f_state);
      } else if (y == historic + modern + 1) f *= p[3];
    }
    if (y <= historic + modern + 1) {  // Mortality is the same in every year of the ban.
      vector[ages] z = natural + f * (y <= historic ? early : late);
      halfway = exp(-0.5 * z);
      survival = square(halfway);
      spawn = exp(-spawning * z);
    }
    numbers[1] = alpha * ssb / (1 + (alpha - 1) * ssb) * exp(r_state);
    eggs[ages] = maturity[ages] * weight(plus_age + spawning, p[6], p[7], t0, coefficient, exponent);
    ssb = dot_product(eggs, numbers .* spawn) / unfished;
    if (y >= min(year)) present[y] = numbers .* halfway;
    {
      vector[ages] alive = numbers .* survival;
      numbers[2:ages] = alive[1:(ages - 1)];
      numbers[ages] += alive[ages];
      plus_age = ages + (plus_age + 1 - ages) * alive[ages] / numbers[ages];
    }
  }
  for (i in 1:count) expected[i] = p[8 + series[i]] * dot_product(present[year[i]], selectivity[series[i]]);

  target += normal_lpdf(log_value | log(expected), sqrt(log1p(square(p[8])) + cv));
  target += normal_lpdf(p[is_normal] | a[is_normal], b[is_normal]) + gamma_lpdf(p[3] | a[3], b[3]);
  target += lognormal_lpdf(p[5] | a[5], b[5]) + lognormal_lpdf(p[7] | a[7], b[7]) + std_normal_lpdf(u[23:n]);
  target += sum(log(share)) + sum(log1m(share)) + constant;
}

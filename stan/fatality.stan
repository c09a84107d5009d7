// The meta-analysis of infection fatality ratios: equations S43 and S44 of Report 32's supplement.
// The line, the Gaussian process and the row effects are integrated out, which removes their funnels.
functions {
  /** The log of a rising factorial, less a constant. */
  real log_rising(real start, int terms) {
    return terms == 0 ? 0 : -lbeta(start, terms);
  }

  /** Stan's own beta_binomial loses every digit as the overdispersion nears zero, and a chain can stick there. */
  real overdispersed_lpmf(int deaths, int infected, real logit_ifr, real overdispersion) {
    return log_rising(inv_logit(logit_ifr) / overdispersion, deaths)
           + log_rising(inv_logit(-logit_ifr) / overdispersion, infected - deaths)
           - log_rising(1 / overdispersion, infected);
  }
}
data {
  int<lower=1> study_rows;
  vector<lower=0>[study_rows] age;
  array[study_rows] int<lower=0> infected;
  array[study_rows] int<lower=0> deaths;
  real<lower=0> intercept_sd;
  real<lower=0> slope_sd;
}
transformed data {
  array[study_rows] real age_step = to_array_1d(5 * floor(age / 5)); // the process is constant within a step
  matrix[study_rows, study_rows] line = square(intercept_sd) + square(slope_sd) * age * age';
}
parameters {
  real<lower=0> amplitude;
  real<lower=0> length_scale;
  real<lower=0> row_sd;
  real<lower=0> overdispersion;
  vector[study_rows] logit_ifr;
}
model {
  amplitude ~ normal(0, 2);
  length_scale ~ inv_gamma(11, 400);
  row_sd ~ cauchy(0, 1);
  overdispersion ~ cauchy(0, 1);
  matrix[study_rows, study_rows] covariance
    = add_diag(line + gp_exp_quad_cov(age_step, amplitude, length_scale), square(row_sd));
  logit_ifr ~ multi_normal_cholesky(rep_vector(0, study_rows), cholesky_decompose(covariance)); // S44
  for (n in 1 : study_rows) {
    deaths[n] ~ overdispersed(infected[n], logit_ifr[n], overdispersion); // S43
  }
}

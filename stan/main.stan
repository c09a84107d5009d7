// The age-structured renewal model. Numbers such as S14 are the equations of Report 32's supplement.
// This is the program to read. piloted.stan samples the same density, in coordinates where it mixes.
functions {
  #include functions/mobility.stan
  #include functions/convolutions.stan
  #include functions/renewal.stan
  #include functions/likelihood.stan
}
data {
  #include blocks/data.stan
}
transformed data {
  #include blocks/transformed_data.stan
}
parameters {
  vector<lower=0>[locations] r0;
  vector<lower=0>[locations] seed; // imported infections a day
  vector[locations] eased; // how strongly the fall in mobility acts on contacts
  vector[locations] upswing; // and its later rise
  array[ifr_groups] vector[locations] ifr_effect;
  vector<lower=0>[locations] ifr_excess;
  vector<lower=0>[periods] time_effect;
  vector[susceptibility_groups] log_susceptibility;
  vector<upper=0>[bands] log_ifr;
  real<lower=0> dispersion;
  real<lower=0> r0_scale;
  real eased_mean;
  real<lower=0> eased_scale;
  real upswing_mean;
  real<lower=0> upswing_scale;
  real<lower=0> time_scale;
  vector<lower=0>[ifr_groups] ifr_scale;
  real<lower=0> ifr_excess_rate;
}
model {
  #include blocks/model.stan
}

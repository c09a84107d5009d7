// A bound on a parameter comes with no truncation constant, as in the published model.
seed ~ lognormal(log_seed_prior[1], log_seed_prior[2]); // S30
r0_scale ~ normal(0, r0_scale_sd); // S32
r0 ~ normal(r0_mean, r0_scale);

eased_mean ~ normal(eased_mean_prior[1], eased_mean_prior[2]); // S38
eased_scale ~ exponential(eased_scale_rate);
eased ~ normal(eased_mean, eased_scale);

upswing_mean ~ normal(upswing_mean_prior[1], upswing_mean_prior[2]); // S40
upswing_scale ~ exponential(upswing_scale_rate);
upswing ~ normal(upswing_mean, upswing_scale);

time_scale ~ exponential(time_scale_rate); // S41
time_effect[1] ~ normal(0, first_time_effect_sd);
for (period in 2 : periods) {
  time_effect[period] ~ normal(time_effect[period - 1], time_scale);
}

log_ifr ~ normal(ifr_log_mean, ifr_log_sd); // S45
ifr_excess_rate ~ exponential(ifr_excess_rate_rate);
ifr_excess ~ exponential(ifr_excess_rate);

dispersion ~ normal(0, dispersion_sd); // S49

row_vector[bands] band_susceptibility = rep_row_vector(0, bands);
for (group in 1 : susceptibility_groups) {
  log_susceptibility[group] ~ normal(log_susceptibility_prior[group, 1], log_susceptibility_prior[group, 2]); // S34
  band_susceptibility += log_susceptibility[group] * susceptibility_bands[group];
}
matrix[locations, bands] transmission = (r0 ./ mean_contacts) * exp(band_susceptibility); // S11, S33

matrix[locations, bands] local_log_ifr = rep_matrix(log_ifr', locations) + ifr_excess * ifr_excess_bands; // S42
for (group in 1 : ifr_groups) {
  ifr_scale[group] ~ exponential(ifr_scale_rate); // S46
  ifr_effect[group] ~ normal(0, ifr_scale[group]);
  local_log_ifr += ifr_effect[group] * ifr_effect_bands[group];
}

target += reduce_sum(some_locations, places, 1, seed, eased, upswing, time_effect, transmission,
                     exp(local_log_ifr), dispersion, first_day, last_day, log_mobility, mobility_band,
                     time_period, mobile_contacts, fixed_contacts, regime, population, seed_share,
                     seed_days, reversed_generation_time, death_delays, first_observation,
                     observed_deaths, observed_days, observed_bands); // S29

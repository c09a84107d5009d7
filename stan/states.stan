// The age-blind model of Report 23, on its natural parameters. The tests hold the compiled likelihood to it.
functions {
  // Expected deaths on each day, per unit of the fatality ratio. Weights start at a lag of one day.
  vector dying(vector unchecked, real seed, int seed_days, data real population, data vector generation_time,
               data vector death_delay) {
    int days = rows(unchecked);
    int longest_generation = rows(generation_time);
    int longest_delay = rows(death_delay);
    vector[days] infections = rep_vector(seed, days);
    vector[days] result = rep_vector(0, days);
    for (day in 2 : days) {
      int generations = min(day - 1, longest_generation);
      int delays = min(day - 1, longest_delay);
      if (day > seed_days) {
        real susceptible = fmax(1 - sum(infections[1 : (day - 1)]) / population, 0);
        infections[day] = susceptible * unchecked[day]
          * dot_product(reverse(generation_time[1 : generations]), infections[(day - generations) : (day - 1)]);
      }
      result[day] = dot_product(reverse(death_delay[1 : delays]), infections[(day - delays) : (day - 1)]);
    }
    return result;
  }
}
data {
  int<lower=1> locations, days, weeks, regions, observations, generation_days, death_days, seed_days;
  int<lower=1, upper=2> region_terms; // a slope, and perhaps an intercept
  array[locations] int<lower=1> first_day, last_day, region_of;
  vector<lower=0>[locations] population, ifr, uses_transit;
  array[locations] matrix[days, 3] mobility; // average, transit, residential; positive in a lockdown
  array[locations, days] int<lower=0, upper=weeks> week_of; // 0 before the weekly effect starts
  vector[generation_days] generation_time;
  vector[death_days] death_delay;
  array[observations] int<lower=1> observed_location;
  array[observations, 2] int<lower=1> observed_days; // the first and the last
  array[observations, 2] int<lower=0> observed_deaths; // the least and the most
  real<lower=0> r0_mean, r0_scale_sd, seed_mean_rate, region_scale_sd, transit_scale_sd, weekly_scale_sd, dispersion_sd;
  vector[2] ifr_factor_prior, mobility_effect_prior, last_week_weight_prior, week_before_weight_prior; // mean, sd
}
parameters {
  vector<lower=0>[locations] r0;
  vector<lower=0>[locations] seed;
  vector<lower=0>[locations] ifr_factor;
  vector[locations] transit_effect;
  array[locations] vector[weeks] weekly_effect;
  vector[3] mobility_effect;
  array[region_terms] vector[regions] region_effect;
  real<lower=0> dispersion;
  real<lower=0> r0_scale;
  real<lower=0> seed_mean;
  real<lower=0> region_scale;
  real<lower=0> transit_scale;
  real<lower=0> weekly_scale; // the stationary standard deviation
  real<lower=0, upper=1> week_before_weight;
  real<lower=0, upper=1 - week_before_weight> last_week_weight; // else a step has no variance
}
model {
  real step_sd = weekly_scale * sqrt(1 - square(last_week_weight) - square(week_before_weight)
                                     - 2 * square(last_week_weight) * week_before_weight / (1 - week_before_weight));
  r0_scale ~ normal(0, r0_scale_sd);
  r0 ~ normal(r0_mean, r0_scale);
  seed_mean ~ exponential(seed_mean_rate);
  seed ~ exponential(1 / seed_mean);
  ifr_factor ~ normal(ifr_factor_prior[1], ifr_factor_prior[2]);
  mobility_effect ~ normal(mobility_effect_prior[1], mobility_effect_prior[2]);
  region_scale ~ normal(0, region_scale_sd);
  for (term in 1 : region_terms) {
    region_effect[term] ~ normal(0, region_scale);
  }
  transit_scale ~ normal(0, transit_scale_sd);
  transit_effect ~ normal(0, transit_scale);
  weekly_scale ~ normal(0, weekly_scale_sd);
  last_week_weight ~ normal(last_week_weight_prior[1], last_week_weight_prior[2]);
  week_before_weight ~ normal(week_before_weight_prior[1], week_before_weight_prior[2]);
  dispersion ~ normal(0, dispersion_sd);

  for (at in 1 : locations) {
    int first = first_day[at];
    int last = last_day[at];
    vector[weeks + 2] padded = append_row(rep_vector(0, 2), weekly_effect[at]);
    vector[days] reduction = mobility[at][ : , 1] * (mobility_effect[1] + region_effect[1, region_of[at]])
      + mobility[at][ : , 2] * uses_transit[at] * (mobility_effect[2] + transit_effect[at])
      + mobility[at][ : , 3] * mobility_effect[3];
    weekly_effect[at] ~ normal(last_week_weight * padded[2 : (weeks + 1)] + week_before_weight * padded[1 : weeks], step_sd);
    for (day in 1 : days) {
      reduction[day] += padded[week_of[at, day] + 2];
    }
    if (region_terms == 2) {
      reduction += region_effect[region_terms, region_of[at]];
    }
    vector[last - first + 1] deaths = ifr[at] * ifr_factor[at]
      * dying(r0[at] * 2 * inv_logit(-reduction[first : last]), seed[at], seed_days, population[at], generation_time,
              death_delay);
    for (row in 1 : observations) {
      if (observed_location[row] == at) {
        real expected = sum(deaths[(observed_days[row, 1] - first + 1) : (observed_days[row, 2] - first + 1)]);
        int least = observed_deaths[row, 1];
        vector[observed_deaths[row, 2] - least + 1] terms;
        for (count in least : observed_deaths[row, 2]) {
          terms[count - least + 1] = neg_binomial_2_lpmf(count | expected, dispersion);
        }
        target += log_sum_exp(terms);
      }
    }
  }
}

/**
 * Equation S29: one location's reported counts, each a total over some days and bands.
 *
 * @param counts the least and the most that each can be; they differ for a suppressed count
 * @param days the first and last day of each
 * @param bands its youngest and oldest band
 * @param deaths expected deaths, by day and band
 */
real reported_lpmf(array[,] int counts, data array[,] int days, data array[,] int bands,
                   matrix deaths, real dispersion) {
  vector[size(counts)] expected;
  array[size(counts)] int exact;
  int exacts = 0;
  real total = 0;
  for (n in 1 : size(counts)) {
    // Stan refuses an expectation of exactly zero.
    expected[n] = 1e-300 + sum(deaths[days[n, 1] : days[n, 2], bands[n, 1] : bands[n, 2]]);
    if (counts[n, 1] == counts[n, 2]) {
      exacts += 1;
      exact[exacts] = n;
    } else {
      vector[counts[n, 2] - counts[n, 1] + 1] terms;
      for (count in counts[n, 1] : counts[n, 2]) {
        terms[count - counts[n, 1] + 1] = neg_binomial_2_lpmf(count | expected[n], dispersion);
      }
      total += log_sum_exp(terms);
    }
  }
  if (exacts > 0) {
    total += neg_binomial_2_lpmf(counts[exact[1 : exacts], 1] | expected[exact[1 : exacts]], dispersion);
  }
  return total;
}

/**
 * The log-likelihood of the locations from `first` to `last`: one part of the `reduce_sum`.
 *
 * The arguments up to `dispersion` are parameters, and the rest are described in blocks/data.stan.
 */
real some_locations(array[] int slice, int first, int last,
                    vector seed, vector eased, vector upswing, vector time_effect,
                    matrix transmission, matrix ifr, real dispersion,
                    data array[] int first_day, data array[] int last_day,
                    data array[,] matrix log_mobility, data array[,] int mobility_band,
                    data array[] int time_period, data array[,] matrix mobile_contacts,
                    data array[,] matrix fixed_contacts, data array[,] int regime,
                    data array[] row_vector population, data row_vector seed_share, int seed_days,
                    data row_vector generation_time, data matrix death_delay,
                    data array[] int first_observation, data array[,] int observed_deaths,
                    data array[,] int observed_days, data array[,] int observed_bands) {
  real total = 0;
  for (place in first : last) {
    int since = first_day[place];
    int to = last_day[place];
    int from_count = first_observation[place];
    int to_count = first_observation[place + 1] - 1;
    matrix[to - since + 1, cols(ifr)] multipliers
      = mobility_multipliers(log_mobility[place,  : , since : to], mobility_band[place], eased[place],
                             upswing[place] * time_effect[time_period[since : to]]);
    matrix[to - since + 1, cols(ifr)] infections
      = renewal(seed[place] * seed_share, transmission[place], multipliers, mobile_contacts[place],
                fixed_contacts[place], regime[place, since : to], population[place], generation_time, seed_days);
    total += reported_lpmf(observed_deaths[from_count : to_count] | observed_days[from_count : to_count],
                           observed_bands[from_count : to_count],
                           deaths_after(infections, ifr[place], death_delay), dispersion);
  }
  return total;
}

/**
 * Equation S54: earlier infections, weighted by how infectious they are on a day.
 *
 * @param infections by day and band, known up to the day before
 * @param generation_time its weights, from the longest lag to the shortest
 * @return the infectious, by band
 */
row_vector infectious_on(int day, matrix infections, data row_vector generation_time) {
  int longest = cols(generation_time); // Stan 2.35 cannot compile `min` of an int and a size
  int lags = min(day - 1, longest);
  return tail(generation_time, lags) * infections[(day - lags) : (day - 1)];
}

/**
 * Equation S26: the deaths that follow infections.
 *
 * @param infections by day and band
 * @param ifr the fatality ratio, by band
 * @param death_delay the chance of dying on one day (row) if fatally infected on another (column)
 * @return expected deaths, by day and band
 */
matrix deaths_after(matrix infections, row_vector ifr, data matrix death_delay) {
  int days = rows(infections);
  return diag_post_multiply(death_delay[1 : days, 1 : days] * infections, ifr);
}

// The baseline: stan/functions/convolutions.stan, with each sum taken band by band as the paper writes it.

row_vector infectious_on(int day, matrix infections, data row_vector generation_time) {
  int longest = cols(generation_time);
  int lags = min(day - 1, longest);
  row_vector[cols(infections)] infectious;
  for (band in 1 : cols(infections)) {
    infectious[band] = tail(generation_time, lags) * sub_col(infections, day - lags, band, lags);
  }
  return infectious;
}

matrix deaths_after(matrix infections, row_vector ifr, data matrix death_delay) {
  matrix[rows(infections), cols(infections)] deaths;
  deaths[1] = rep_row_vector(0, cols(infections));
  for (day in 2 : rows(infections)) {
    for (band in 1 : cols(infections)) {
      deaths[day, band] = ifr[band] * (death_delay[day, 1 : (day - 1)] * sub_col(infections, 1, band, day - 1));
    }
  }
  return deaths;
}

array[locations] int places = linspaced_int_array(locations, 1, locations);
row_vector[generation_days] reversed_generation_time = reverse(generation_time);

// S15: mobility scales only the contacts with an adult on both sides.
vector[bands] adult = append_row(rep_vector(0, children), rep_vector(1, bands - children));
array[locations, 4] matrix[bands, bands] mobile_contacts;
array[locations, 4] matrix[bands, bands] fixed_contacts;
for (place in 1 : locations) {
  for (kind in 1 : 4) {
    mobile_contacts[place, kind] = contacts[place, kind] .* (adult * adult');
    fixed_contacts[place, kind] = contacts[place, kind] - mobile_contacts[place, kind];
  }
}

matrix[days, days] death_delays = rep_matrix(0, days, days);
for (day in 1 : (days - 1)) {
  int lags = min(death_days, days - day);
  death_delays[(day + 1) : (day + lags), day] = head(death_delay, lags);
}

/**
 * Equation S21: the factor by which mobility scales a band's contacts.
 *
 * @param log_mobility the base, eased and upswing components, each by day and mobility band
 * @param mobility_band the mobility band of each model band
 * @param eased the location's coefficient of the eased component
 * @param upswing its coefficient of the upswing component, by day
 * @return the multipliers, by day and band
 */
matrix mobility_multipliers(data array[] matrix log_mobility, data array[] int mobility_band,
                            real eased, vector upswing) {
  return exp(log_mobility[1] + eased * log_mobility[2]
             + diag_pre_multiply(upswing, log_mobility[3]))[ : , mobility_band];
}

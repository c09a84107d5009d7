# Does the fit recover known values? Epidemics are drawn from the prior, in three of the example's fictional places.
analysis: calibration
title: Simulation-based calibration of the main model

# Only the places, mobility, contacts and days of report are used; every replicate simulates its own deaths.
data:
  simulated: true
  locations: results/example/simulated/locations.csv
  population: results/example/simulated/population.csv
  deaths: results/example/simulated/deaths.csv
  mobility: results/example/simulated/mobility.csv
  school_closures: results/example/simulated/school_closures.csv
  contact_survey: results/example/simulated/contact_survey.csv
  survey_countries: results/example/simulated/survey_countries.csv
  lockdown_contacts: results/example/simulated/lockdown_contacts.csv
  ifr_prior: results/example/simulated/ifr_prior.csv

deaths: {locations: [AVE, BRA, COR], end: 2020-06-21}
fatality: {prior: table}

# Two priors are narrowed from a normal(0, 1), under which half of all lockdowns would raise contacts.
model:
  priors:
    eased_mean: {mean: 1.3, sd: 0.25}
    upswing_mean: {mean: 1, sd: 0.5}

# A rank needs about 100 effective draws, where a published interval needs 400.
sampling:
  chains: 2
  draws: 300
  max_draws: 1200
  target_accept: 0.92
  targets: {max_rhat: 1.05, min_ess: 100, max_divergent: 0.01}

calibration:
  replicates: 100
  control: {replicates: 10, model: {delays: {onset_to_death: {mean: 11}}}}

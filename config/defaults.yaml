# Every setting with its default, for reference: the workflow does not read this file.
# Put only what differs in your own config. Written by `python -m agespread.settings.reference`.

# The folder under results/. Left out, it is the name of the config file.
name: example

# The heading of the report.
title: ''

# Lower edges of the model's age bands; the last band is open.
age_edges: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85]

data: {}

deaths: {}

mobility: {}

contacts: {}

fatality: {}

model:
  delays:
    # From one infection to the next, binned around whole days.
    generation_time: {mean: 6.5, cv: 0.62}
    # `table` takes the weights in data.generation_time as they are, in place of the Gamma.
    generation_time_from: gamma
    # The longest generation time kept.
    generation_days: 47
    infection_to_onset: {mean: 5.1, cv: 0.86}
    onset_to_death: {mean: 17.8, cv: 0.45}
  seeding: {days: 6, ages: 20-54}
  time_effects: {weeks: 2, change_on: monday}
  # The baseline contacts that R0 is divided by: 5/7 weekday and 2/7 weekend, or weekday alone.
  r0_contacts: week
  priors:
    r0_mean: 3.28
    r0_scale_sd: 0.5
    # Log of the daily imported infections.
    log_seed: {mean: 4.5, sd: 0.62}
    # Relative to the ages not listed.
    log_susceptibility: [{mean: -1.0702, sd: 0.217, ages: 0-14}, {mean: 0.3828, sd: 0.1638, ages: 65+}]
    eased_mean: {mean: 0.0, sd: 1.0}
    eased_scale_rate: 10.0
    upswing_mean: {mean: 0.0, sd: 1.0}
    upswing_scale_rate: 10.0
    first_time_effect_sd: 0.025
    time_scale_rate: 10.0
    # Ages whose log IFR has a normal effect in each location.
    ifr_effect_ages: [20-49, 50-69]
    ifr_scale_rate: 10.0
    # Ages whose log IFR has a positive, exponential effect in each location.
    ifr_excess_ages: 70+
    ifr_excess_rate_rate: 0.05
    dispersion_sd: 5.0

sampling:
  seed: 1
  chains: 4
  # Iterations that tune a chain's step size; the pilot has done the rest.
  warmup: 100
  # Draws a chain before convergence is first checked. They grow by half until the targets hold.
  draws: 600
  # The budget, in draws a chain.
  max_draws: 8000
  target_accept: 0.9
  # Cores for each chain, shared out over locations. The draws do not depend on it.
  threads: 1
  targets:
    max_rhat: 1.01
    # Smallest bulk and tail effective sample size of any parameter.
    min_ess: 400.0
    # Largest share of divergent draws.
    max_divergent: 0.001

estimates:
  # Lower edges of the age bands in which results are reported.
  age_edges: [0, 10, 20, 35, 50, 65, 80]
  # Ages whose share of all spread is given in headline.csv and at the top of the report.
  headline_ages: [20-49, 0-9]
  # Posterior draws, evenly spaced, that are run through the model.
  draws: 1000
  # Days from symptoms to a positive antibody test.
  onset_to_antibodies: {mean: 14.0, sd: 3.57}

# Further fits by name, each a block laid over deaths, mobility, contacts, fatality, model and sampling.
variants: {}

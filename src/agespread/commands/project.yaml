# An agespread project. `agespread check` tests it, and `agespread run` ends in results/<name>/report.html.
# Only what differs from the defaults stands here. Paths start from this folder.
name: project
title: My epidemic

data:
  simulated: true # remove this line once the tables are your own

  # The four tables to replace. CSV, TSV and xlsx all do; `agespread read deaths FILE` shows how one is read.
  locations: data/locations.csv # location, name, area (square kilometres)
  population: data/population.csv # location, age, population
  deaths: data/deaths.csv # location, date, deaths or cumulative_deaths; optionally age and start
  mobility: data/mobility.csv # location, date, visits; optionally age
  # A file that needs a hint is written as a block:
  #   deaths: {file: data/deaths.xlsx, sheet: Weekly, day_first: true}

  # Optional. Replace these or remove them.
  school_closures: data/school_closures.csv # location, start, end
  serosurveys: data/serosurveys.csv # only compared with the fit

  # These three are SIMULATED, so that the project runs offline. Remove them to download the Polymod survey
  # and the Chinese lockdown survey instead, or give your own matrices as `contacts`.
  contact_survey: data/contact_survey.csv
  survey_countries: data/survey_countries.csv
  lockdown_contacts: data/lockdown_contacts.csv
  # So is this. Remove it, and `fatality` below, to use the meta-analysis of COVID-19 fatality ratios.
  ifr_prior: data/ifr_prior.csv

fatality: {prior: table}

# age_edges: [0, 10, 20, 30, 40, 50, 60, 70, 80]  # the model's bands
# deaths: {end: 2020-06-30, pool_irregular: true}
# mobility: {dip: 2020-03-15, rebound: 2020-04-10}  # if they are not found in the data
# model:
#   delays: {generation_time: {mean: 5, cv: 0.5}}
# sampling: {chains: 4, target_accept: 0.95}

# What-ifs, which need no refit.
scenarios:
  days: 60
  what_ifs:
    schools_open: {schools: open}
    adults_meet_less: {contacts: {20-49: 0.8}}

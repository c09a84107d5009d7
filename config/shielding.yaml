# Kraay et al., supplement of 13 November 2020. Its data are shipped, so this runs offline. See docs/shielding.md.
analysis: shielding
title: Serological testing and shielding in three US areas
compare_with: shielding

# The authors' deaths in New York City are of three counties, but its people and its serosurvey are of five.
data:
  other_deaths: {source: shielding_five_counties}

# Dates are from Table S2. Reference values are its estimates or, where those are cut short or lie outside their own
# intervals, the means of the authors' chains in lopmanlab/Serological_Shielding.
sites:
  nyc:
    name: New York City
    start: 2020-02-20
    stay_home: 2020-03-16
    reopen: 2020-06-08
    schools_reopen: 2020-10-01
    reference:
      symptomatic: 0.48
      transmission: 0.03444
      distancing_kept: 0.491
      work_contacts: 0.323
      other_contacts: 0.106
      extra_infected: 0.128
  sflor:
    name: South Florida
    start: 2020-02-27
    stay_home: 2020-03-17
    reopen: 2020-05-20
    schools_reopen: 2020-09-01
    reference:
      symptomatic: 0.203
      transmission: 0.0433
      distancing_kept: 0.974
      work_contacts: 0.367
      other_contacts: 0.195
      extra_infected: 0.112
  wash:
    name: Washington
    start: 2020-02-13
    stay_home: 2020-03-16
    reopen: 2020-05-31
    schools_reopen: 2020-10-01
    reference:
      symptomatic: 0.508
      transmission: 0.0222
      distancing_kept: 0.14
      work_contacts: 0.778
      other_contacts: 0.166
      extra_infected: 0.008

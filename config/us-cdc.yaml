# Four states from national sources alone: JHU's counties, the CDC's monthly deaths by age, and Google's mobility.
title: Four US states, from JHU, CDC and Google data, to 31 August 2020

data:
  locations: [source: us_population, source: us_areas]
  population: {source: us_population}
  deaths:
    - {source: jhu_counties, only: &states [AZ, CA, IL, PA]}
    # This copy of the CDC's file lacks about a third of its rows; those counts are unknown, not zero.
    # Its all-age rows are left out, since JHU's daily ones count the same deaths.
    - source: cdc_monthly
      only: *states
      where:
        age_group: [Under 1 year, 1-4 years, 5-14 years, 15-24 years, 25-34 years, 35-44 years, 45-54 years,
                    55-64 years, 65-74 years, 75-84 years, 85 years and over]
  mobility: {source: google_mobility, only: *states}
  school_closures: {source: oxford_policies}

# JHU's days give the timing, and the CDC's months the ages.
deaths: {end: 2020-08-31, keep_overall: true, pool_irregular: true}

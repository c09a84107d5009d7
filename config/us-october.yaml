# The United States to 29 October 2020, from the later release of the same sources, with the default model.
title: The United States, to 29 October 2020

data:
  locations: [source: us_population, source: us_areas]
  population: {source: us_population}
  deaths: [source: jhu_october, source: nyc_october, source: health_departments_october]
  mobility: {source: foursquare_october}
  # The source ends on 5 August, so schools are taken as still shut. Some had reopened by October.
  school_closures: {source: oxford_policies}

# New Hampshire's posterior has two modes, between which the sampler seldom moves; see docs/data.md.
deaths: {end: 2020-10-29, need_ages: true, min_deaths: 300, exclude: [NH]}
mobility: {start: 2020-02-03, end: 2020-10-28}
contacts:
  areas: {NYC: 784}
  schools_closed_from: {NV: 2020-03-16}

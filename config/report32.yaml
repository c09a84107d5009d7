# Imperial College Report 32 (Monod et al., 17 September 2020), as its published numbers were computed.
# Where that differs from its text, the `corrected` variant follows the text; see docs/differences.md.
title: Age groups that sustained COVID-19 in the United States, to 23 August 2020

model:
  delays:
    generation_time_from: table
    onset_to_death: {mean: 18.8}
  time_effects: {change_on: sunday}
  priors: {eased_scale_rate: 5}

variants:
  corrected:
    model:
      delays:
        generation_time_from: gamma
        onset_to_death: {mean: 17.8}
      time_effects: {change_on: monday}
      r0_contacts: weekday
      priors: {eased_scale_rate: 10}

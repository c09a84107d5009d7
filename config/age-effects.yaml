# Davies et al. (2020), on age-dependent effects in the transmission of COVID-19. See docs/age-effects.md.
analysis: age-effects
title: Susceptibility and the clinical fraction by age, early in 2020

parts: [wuhan, sensitivity, validation, closure, influenza, capitals]
compare_with: age-effects

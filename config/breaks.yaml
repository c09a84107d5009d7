# Keeling et al. (2021): a planned two-week break in England's seven NHS regions, in late 2020. See docs/breaks.md.
analysis: breaks
title: Precautionary breaks in England, in late 2020
compare_with: breaks

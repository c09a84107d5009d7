"""Susceptibility and the clinical fraction by age (Davies et al., 2020)."""

MODEL = "age-effects"

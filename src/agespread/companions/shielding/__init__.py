"""Serological testing and shielding (Kraay et al., supplement of 13 November 2020)."""

MODEL = "shielding"

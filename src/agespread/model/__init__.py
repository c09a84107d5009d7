"""The renewal model: its inputs, priors, plain forward form and compiled likelihood."""

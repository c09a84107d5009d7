"""Sampling the posterior: a change of variables, a pilot that learns it, chains, and their diagnosis."""

"""Estimate which age groups drive an epidemic, from deaths and mobility."""

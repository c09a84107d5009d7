# estimates

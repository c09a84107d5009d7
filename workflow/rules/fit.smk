# fit

"""The Bayesian fit of the model of Bjørnstad et al. 1999 to counts of 0-group and 1-group fish."""

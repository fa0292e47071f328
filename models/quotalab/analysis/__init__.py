"""Questions that take many simulations, or none: searches, fronts, equilibria, spectra."""

"""How a stock comes back after a disturbance: the measures of Lundström et al. (2019)."""

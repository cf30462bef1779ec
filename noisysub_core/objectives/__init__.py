"""Set functions whose true values are known, and oracles that add noise to them."""

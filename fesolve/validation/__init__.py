"""The values that fesolve is held to, and the calculations that meet them."""

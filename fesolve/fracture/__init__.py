"""A crack's compliance, stress intensity and contact."""

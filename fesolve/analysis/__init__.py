"""The analyses, each written once for the systems of all models."""

"""From a model's full-size matrices to the small system on which the analyses work."""

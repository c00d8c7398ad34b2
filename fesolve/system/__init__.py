"""What a model hands to an analysis: its matrices, reduced to a small linear system."""

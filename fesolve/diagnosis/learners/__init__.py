"""Learners that are trained on simulated cracks, after Yadao 2016."""

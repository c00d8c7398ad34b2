"""The loads along the shaft, and the stress that they make at each notch."""

"""The search for the cracks that explain some evidence best, their intervals, and the verdict."""

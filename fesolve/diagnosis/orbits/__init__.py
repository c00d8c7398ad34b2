"""A crack in a running machine, from its whirls at several speeds, after Shravankumar 2014."""

"""Several racers on one network. The lead runs the whole plan, and each helper runs a lane."""

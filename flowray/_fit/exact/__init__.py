"""The absolute and the slack fit, solved to proved optimality where time allows."""

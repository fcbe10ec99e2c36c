"""Branch and price over listed routes, with bounds that are checked in integers."""

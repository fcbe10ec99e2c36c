"""One module or folder for each name in `found_by` and `proved_by`. schedule.py lists them."""

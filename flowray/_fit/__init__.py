"""Fits: the weighted routes that best explain counts which are no flow."""

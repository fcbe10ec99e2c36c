"""Exact searches in integers. They find answers, and prove that there are none."""

"""What is asked, what is known so far, and what comes of it."""

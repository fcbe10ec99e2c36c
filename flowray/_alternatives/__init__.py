"""All minimum decompositions of a flow, and what they share."""

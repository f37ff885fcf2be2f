"""The calculations' routes, and the conventions that the whole API shares."""

"""What a panelist sees at their personal link."""

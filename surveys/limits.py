"""How large a study may be. Each limit is well above real use."""

MOST_SECTIONS = 100
MOST_ITEMS = 500
MOST_OPTIONS = 50
MOST_PANELISTS = 5000
MOST_GROUPS = 50
MOST_PROPOSALS = 50  # from one panelist
LONGEST_TEXT = 20_000
LARGEST_NUMBER = 1e50

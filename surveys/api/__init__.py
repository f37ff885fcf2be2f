"""The routes for facilitators and for panelists."""

"""The pages of facilitators and panelists. They call the same verbs as the API."""

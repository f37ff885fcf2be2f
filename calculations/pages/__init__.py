"""The pages of the calculations, and what all pages share."""

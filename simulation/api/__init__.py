"""The routes of simulations, batches and schedules."""

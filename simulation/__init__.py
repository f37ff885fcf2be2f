"""Monte Carlo runs, batches and schedules."""

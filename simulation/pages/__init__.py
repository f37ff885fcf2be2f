"""The pages of runs, batches and schedules."""

"""Background work. The database is the truth, and the queue is a doorbell."""

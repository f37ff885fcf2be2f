"""What every request, response and log line passes through."""

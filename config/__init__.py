"""Settings, addresses, the Celery app and the `relphi` command."""

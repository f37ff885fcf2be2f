import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
# Django's checks would load every page and formula into each worker, and into beat.
os.environ.setdefault("CELERY_SKIP_CHECKS", "1")

app = Celery("relphi")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
app.set_default()  # threads that Celery did not start look here

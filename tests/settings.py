"""The real settings, on a scratch data directory and with a broker that nobody listens to."""

import atexit
import os
import shutil
import tempfile

os.environ["RELPHI_DATA_DIR"] = tempfile.mkdtemp(prefix="relphi-test-")
atexit.register(shutil.rmtree, os.environ["RELPHI_DATA_DIR"], ignore_errors=True)
# A developer's own DATABASE_URL and REDIS_URL may point at real data, so tests have their own.
os.environ["DATABASE_URL"] = os.environ.get("RELPHI_TEST_DATABASE_URL", "")
for name in ("REDIS_URL", "EMAIL_URL", "RELPHI_URL"):
    os.environ.pop(name, None)

from config.settings import *  # noqa: E402, F403
from config.settings import DATA_DIR, DATABASES  # noqa: E402

if not os.environ["DATABASE_URL"]:
    # A file, because threads lock an in-memory database differently.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
else:
    DATABASES["default"]["TEST"] = {"NAME": f"test_relphi_{os.getpid()}"}
DATABASES["default"]["CONN_MAX_AGE"] = 0

CELERY_BROKER_URL = "memory://localhost/"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]

import logging
import re

PERSONAL_LINK = re.compile(r"/p/[^/\s]+")


class WithoutLinks(logging.Formatter):
    """A personal link is a password, so it is kept out of the log, tracebacks included."""

    def format(self, record: logging.LogRecord) -> str:
        return PERSONAL_LINK.sub("/p/…", super().format(record))

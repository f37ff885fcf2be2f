import zoneinfo
from functools import cache


@cache
def time_zones() -> list[str]:
    """The names that mean the same on every host."""
    return sorted(zoneinfo.available_timezones() - {"localtime", "Factory"})

"""Turn tables of life data into the inputs of a fit or a life table."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from calculations.errors import InputError, Problem
from calculations.language import gettext as _
from calculations.methods.life_data.columns import (
    COUNT_NAMES,
    RUNNING_NAMES,
    RUNNING_WORDS,
    UNIT_NAMES,
    Columns,
)
from calculations.methods.life_data.observations import find_faults, read_marked_time
from calculations.tables import Table
from calculations.tables.notation import is_missing, is_number
from calculations.tables.numbers import find_readings, shorten

TIME_NAMES = {"time", "times", "t", "age", "life", "lifetime", "duration", "czas", *UNIT_NAMES}
TIME_NAMES |= {"time to failure", "ttf", "failure time", "distance"}
PERIOD_NAMES = {"period", "interval", "date", "okres", "data", *TIME_NAMES}
FAILURES_NAMES = {"failures", "failed", "deaths", "awarie", "uszkodzenia"}

ONE_IS_FAILED = {"failed", "failure", "is failed", "event", "uszkodzony", "awaria"}
ONE_IS_RUNNING = {"is censored", "running", "still running", "survived", *RUNNING_NAMES}
STATUS_NAMES = {"status", "state", "censor", "cens", "censoring", "stan"}
ANY_STATUS_NAMES = ONE_IS_FAILED | ONE_IS_RUNNING | STATUS_NAMES
FAILED_WORDS = {"f", "fail", "failed", "failure", "dead", "uszkodzony", "awaria"}
FLAGS = dict.fromkeys(["1", "1.0", "1,0", "true", "yes", "y", "tak", "prawda"], True)
FLAGS |= dict.fromkeys(["0", "0.0", "0,0", "false", "no", "n", "nie", "fałsz"], False)
ENDLESS = {"inf", "+inf", "infinity", "∞"}


def read_fit_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    """Columns `lower` and `upper`, or times with marks or a status. Either may have a `count`."""
    columns = Columns(table, settings)
    columns.choose("time_column", "status_column", "count_column")
    one_means = columns.settings.pop("one_means", None)
    if one_means not in (None, "failed", "censored"):
        raise InputError(_("must be “failed” or “censored”"), "one_means")
    count = columns.find(COUNT_NAMES, "count_column")
    counts = None if count is None else columns.read(count, columns.count)
    start, end = columns.find({"lower", "left", "od"}), columns.find({"upper", "right", "do"})
    status = None

    if start is None and end is None:
        failures = None
        if (
            count is None
            and FAILURES_NAMES & {*columns.names}
            and ONE_IS_RUNNING & {*columns.names}
        ):
            failures = columns.find(FAILURES_NAMES)
        status = columns.find(ANY_STATUS_NAMES, "status_column")
        start = end = columns.find_main(TIME_NAMES, "time_column")
        lower, upper = _read_times(columns, start)
        if status is None:
            if not np.isinf(upper).any():  # marks show how the file tells what is still running
                columns.refuse_spare("status_column", lambda column: any(columns.cells(column)))
        elif failures is not None:
            _refuse_marks(columns, start, lower != upper)
            counts = columns.read(failures, columns.count_or_zero)
            counts += columns.read(status, columns.count_or_zero)
            lower, upper = np.tile(lower, 2), np.append(upper, np.full_like(upper, np.inf))
        else:
            failed = np.array(_read_status(columns, status, one_means))
            _refuse_marks(columns, start, (lower != upper) & (failed == np.isinf(upper)))
            upper[~failed] = np.inf
    else:
        start = table.require("lower") if start is None else start
        end = table.require("upper") if end is None else end
        lower, upper = _read_intervals(columns, start, end)
        if "status_column" in settings and settings["status_column"] != "none":
            raise InputError(_("does not go with lower and upper"), "status_column")
        columns.refuse_spare("status_column", lambda at: columns.names[at] in ANY_STATUS_NAMES)
    if counts is None:
        columns.refuse_spare("count_column", columns.holds_counts)

    if counts is not None:  # a row of no units, such as the 0 at the top of a tally, says nothing
        upper[(np.array(counts) == 0) & (upper == 0)] = np.inf
    places = {"lower": start, "upper": end}
    if faults := [each for each in find_faults(lower, upper) if each.row < len(table.rows)]:
        faults.sort(key=lambda fault: fault.row)
        raise InputError.of(Problem(table.place(row, places[at]), why) for at, row, why in faults)
    return {
        "lower": lower.tolist(),
        "upper": [None if time == math.inf else time for time in upper.tolist()],
        "counts": counts,
        **columns.time_unit(start),
        **columns.settings,
    }


def read_life_table(table: Table, settings: dict[str, Any]) -> dict[str, Any]:
    """A row for each period, with its failures, and perhaps its name and its withdrawals."""
    columns = Columns(table, settings)
    columns.choose("count_column", "withdrawal_column")
    period = columns.find(PERIOD_NAMES)
    withdrawals = columns.find(RUNNING_NAMES, "withdrawal_column")
    count = columns.find_main(COUNT_NAMES - {"n"} | FAILURES_NAMES, "count_column")
    if "count_column" in settings and withdrawals is None:  # tests side by side differ in length
        last = max((at for at, row in enumerate(table.rows) if row[count]), default=0)
        columns.table = table = replace(table, rows=table.rows[: last + 1])
    inputs: dict[str, Any] = {"counts": columns.read(count, columns.count)}
    if withdrawals is not None:
        inputs["withdrawals"] = columns.read(withdrawals, columns.count_or_zero)
    elif "count_column" not in settings:
        columns.refuse_spare("withdrawal_column", columns.holds_counts)
    if period is not None:
        inputs["periods"] = [row[period] for row in table.rows]
        if _measure_periods(columns, period) == 1:
            inputs |= columns.time_unit(period)
    return inputs | columns.settings


def _read_times(columns: Columns, column: int) -> np.ndarray:
    if columns.table.understood.header_rows and _is_marked_time(columns.table.header[column]):
        cause = _(
            "this is a time, not the name of a column; add a row of names, or set header_row "
            "to the row that has them, or header_rows to 0"
        )
        raise InputError(cause, columns.header_place)
    return np.array(columns.read(column, lambda text: read_marked_time(text, columns.number))).T


def _is_marked_time(text: str) -> bool:
    return bool(find_readings(text.strip("<>≤≥=+ ")))


def _refuse_marks(columns: Columns, column: int, conflicts: np.ndarray) -> None:
    if conflicts.any():
        place = columns.table.place(int(conflicts.argmax()), column)
        raise InputError(_("the mark on this time contradicts the rest of its row"), place)


def _read_intervals(columns: Columns, start: int, end: int) -> tuple[np.ndarray, np.ndarray]:
    def read_upper(text: str) -> float:
        return math.inf if is_missing(text) or text.casefold() in ENDLESS else columns.number(text)

    lower = np.array(
        columns.read(start, lambda t: math.nan if is_missing(t) else columns.number(t))
    )
    upper = np.array(columns.read(end, read_upper))
    if (empty := np.isnan(lower) & np.isinf(upper)).any():
        raise InputError(_("a number is needed here"), columns.table.place(empty.argmax(), start))
    return np.nan_to_num(lower), upper


def _read_status(columns: Columns, column: int, one_means: str | None) -> list[bool]:
    """Whether each row failed. Programs disagree on what 1 means, so it is never guessed."""
    name, cells = columns.names[column], columns.cells(column)
    named = "failed" if name in ONE_IS_FAILED else "censored" if name in ONE_IS_RUNNING else None
    if named and one_means not in (None, named):
        cause = _("contradicts the name of the column “{name}”")
        raise InputError(cause.format(name=shorten(columns.table.header[column])), "one_means")
    meaning = named or one_means
    if meaning is None and cells & FLAGS.keys():
        cause = _(
            "the column “{name}” does not say whether 1 (or yes) means failed or still running; "
            "name it “failed” or “censored”, or set one_means to either word"
        )
        raise InputError(
            cause.format(name=shorten(columns.table.header[column])), columns.header_place
        )
    words = dict.fromkeys(FAILED_WORDS, True) | dict.fromkeys(RUNNING_WORDS, False)
    words |= {flag: is_one == (meaning == "failed") for flag, is_one in FLAGS.items()}
    if cells & FAILED_WORDS:  # otherwise, C could as well be “complete”
        words["c"] = False

    def read(text: str) -> bool:
        if text.casefold() not in words:
            cause = _("“{text}” is not a status; write “failed” or “censored”")
            raise InputError(cause.format(text=shorten(text)))
        return words[text.casefold()]

    return columns.read(column, read)


def _measure_periods(columns: Columns, column: int) -> float:
    """The step between numbered periods. One that is left out would shift all that follow."""
    names = columns.cells(column) - {""}
    if len(columns.table.rows) < 2 or not all(map(is_number, names)):
        return 1
    steps = np.diff(columns.read(column, columns.table.parse))
    step = steps[steps > 0].min(initial=np.inf)
    if (uneven := ~np.isclose(steps, step, rtol=0.02, atol=0)).any():
        cause = _(
            "periods must rise in equal steps; give a row to a period with no failures, "
            "and use the kind “fit” for unequal intervals"
        )
        raise InputError(cause, columns.table.place(int(uneven.argmax()) + 1, column))
    return step

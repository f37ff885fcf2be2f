"""The types of item. Each says how it is defined, answered, summarised and judged."""

from surveys.item_types.base import ItemType
from surveys.item_types.numbers import Number, Rate
from surveys.item_types.options import Choice, Ranking, Shares
from surveys.item_types.quantiles import LogQuantiles, Quantiles
from surveys.item_types.rating import Rating
from surveys.item_types.text import Text

ITEM_TYPES: dict[str, ItemType] = {
    "number": Number(),
    "rate": Rate(),
    "quantiles": Quantiles(),
    "log_quantiles": LogQuantiles(),
    "rating": Rating(),
    "ranking": Ranking(),
    "choice": Choice(),
    "shares": Shares(),
    "text": Text(),
}

__all__ = ["ITEM_TYPES", "ItemType"]

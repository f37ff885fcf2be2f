"""The paths through a directed network."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

IN, OUT = "in", "out"


def steps_from(start: str, edges: Iterable[Sequence[str]]) -> dict[str, int]:
    """Each vertex that can be reached, nearest first, with its distance. Paths end at terminals."""
    following = defaultdict(list)
    for tail, head in edges:
        following[tail].append(head)
    steps, queue = {start: 0}, [start]
    for tail in queue:
        if tail == start or tail not in (IN, OUT):
            for head in following[tail]:
                if head not in steps:
                    steps[head] = steps[tail] + 1
                    queue.append(head)
    return steps


def on_paths(edges: Sequence[Sequence[str]]) -> list[str]:
    """The components that lead from in to out, nearest to in first."""
    to_out = steps_from(OUT, (edge[::-1] for edge in edges))
    return [name for name in steps_from(IN, edges) if name in to_out and name not in (IN, OUT)]

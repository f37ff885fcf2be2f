"""The kinds of simulation.

A kind is one module in this package that defines `KIND`. Runs, batches, schedules, the command
line and the API all follow from that declaration.
"""

from calculations.declaration import Registry
from simulation.declaration import SimulationKind

KINDS: Registry[SimulationKind] = Registry(__name__)

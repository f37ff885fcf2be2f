"""Cooke's classical model: experts weighted by how well they did on questions with known answers.

R. M. Cooke, Experts in Uncertainty, Oxford University Press, 1991.
"""

from calculations.methods.cooke.analysis import cooke
from calculations.methods.cooke.inputs import CookeInputs
from calculations.methods.cooke.results import Cooke

__all__ = ["Cooke", "CookeInputs", "cooke"]

"""Words that inputs and results hold as choices.

Tables and forms translate them as they show them, so they are marked here for the catalogue.
"""

from calculations.language import gettext_noop as N_

CHOICE_WORDS = (
    *(N_("true"), N_("false"), N_("rows"), N_("columns"), N_("period"), N_("linear"), N_("log")),
    *(N_("complete"), N_("gaps"), N_("exact"), N_("permutation"), N_("chi-square")),
    *(N_("weighted"), N_("equal"), N_("given"), N_("global"), N_("global_optimised")),
    *(N_("item"), N_("item_optimised"), N_("weibull"), N_("lognormal"), N_("exponential")),
)

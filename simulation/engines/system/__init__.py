"""Monte Carlo trials of a system model.

A model becomes a `program`, a few arrays that two compiled kernels interpret, so a new model needs
no new compilation. `lifetimes` takes many trials at once where every unit lives only once.
`histories` goes from event to event, and can do any model. `running` chooses between them.
"""

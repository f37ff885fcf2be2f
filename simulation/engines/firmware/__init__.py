"""The ATtiny13A failure firmware, in three layers that agree bit for bit on the same noise.

`firmware.asm` runs on the chip, `plain` takes one interrupt at a time, and `kernel` is the fast
one. `exact` needs no noise: it carries the probability of every state forward.
"""

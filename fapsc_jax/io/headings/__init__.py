"""What the columns of a carrier list mean.

`headers` finds them by the `stacks` of `headings` above them, or as `stated` by the user, and makes
a `choice` where several compete. `units` has the units and polarisations.
"""

"""All that knows the machine and XLA. `machine` counts cores without JAX. `kernels` compiles whole
loops, from the reads and writes of `loops` and `indexing`; `compiling` and `batching` run them.
`hooks` holds the interfaces of JAX that are not stable.
"""

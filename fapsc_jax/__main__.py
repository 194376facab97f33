from fapsc_jax.cli.main import run

run()

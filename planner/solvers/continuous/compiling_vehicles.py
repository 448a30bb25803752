"""Compiling the kernels that only vehicle limits and ranges need."""


def compile_kernels() -> None:
    """Compile them, or load them from the cache."""

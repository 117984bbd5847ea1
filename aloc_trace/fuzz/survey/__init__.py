"""Mapping a program: why it fails, how often on what kind of input, and where it does not."""

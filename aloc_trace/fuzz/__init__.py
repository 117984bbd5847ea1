"""Searching for a problem that breaks a program: generate, judge, shrink, in seeded shards."""

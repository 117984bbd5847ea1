"""Second opinions that share no code with the rest of the package."""

"""Second opinions that share no code with the rest of the package.

`check` is the one file that ships with a paper, and checks a log. The others build on it, to check
what `run` prints at any size: `opinion` asks `certificate` for the optimal set, `formula` for the
closed form, and `rereading` for the input.
"""

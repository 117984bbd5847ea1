"""The problems that are put to a program: how they are drawn, and what can be said of them."""

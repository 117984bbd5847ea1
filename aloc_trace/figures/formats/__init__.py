"""How it is written: a module for each kind of file. None knows what it shows."""

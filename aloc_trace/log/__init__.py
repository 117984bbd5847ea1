"""The log: its events, their order, their JSON form, files of them, and the fold into states."""

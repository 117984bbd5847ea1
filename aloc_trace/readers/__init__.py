"""Files as people save them: problems in several formats, and other programs' lists of points."""

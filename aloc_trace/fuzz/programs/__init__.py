"""Running the program under test. Whatever it does, it and its children are ended."""

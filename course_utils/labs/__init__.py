"""Labs: building them from otter masters, and checking answers in a student notebook."""

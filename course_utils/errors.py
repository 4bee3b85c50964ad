"""The error that a user can mend."""


class CourseError(Exception):
    """A mistake in what the user asked for. The command line prints it as one line."""

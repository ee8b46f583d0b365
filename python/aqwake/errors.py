"""The command line's errors and warnings, with its messages."""


class InputError(ValueError):
    """A deck, argument or file cannot be used. No earlier result is lost."""


class RunError(RuntimeError):
    """A valid run could not go on, as on a NaN or a full disk."""


class RunWarning(UserWarning):
    """The input or the physics is doubtful."""

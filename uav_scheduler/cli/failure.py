"""The error of a command that had good input and still could not do its job."""


class CommandFailedError(RuntimeError):
    """Ends the command with status 1. The message names the cause and the remedy."""

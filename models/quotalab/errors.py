"""The one error that means "the input is wrong", as opposed to "the program is"."""


class InputError(ValueError):
    """A user's mistake. The message names the cause and is fit to show as plain text."""

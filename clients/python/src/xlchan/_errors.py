class StreamError(ConnectionError):
    """The server could not be reached, turned the client away, or closed the connection."""

    def __init__(self, message: str, permanent: bool = False) -> None:
        super().__init__(message)
        self.permanent = permanent
        """Trying again cannot help."""


class RefusalError(ValueError):
    """The server declined a request. The stream stays usable."""

    def __init__(self, message: str, code: str = "invalid") -> None:
        super().__init__(message)
        self.code = code
        """One of "invalid", "forbidden", "not-lockstep", "name-taken" and "moved"."""


class TraceError(ValueError):
    """A file is not a trace that this release can read."""


class InputError(ValueError):
    """A scenario, an argument or a file was refused."""


class EngineError(RuntimeError):
    """The engine is missing, cannot start or has failed."""

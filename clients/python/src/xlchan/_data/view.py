from __future__ import annotations

from typing import Any, NoReturn

from google.protobuf.message import Message


class View:
    """A message of world.proto, read-only and with None for a field that is not set.

    Protobuf gives 0 for such a number, and 0 is also an angle, a range or a delay.
    """

    _message: Any

    def __init__(self, message: Message) -> None:
        vars(self)["_message"] = message

    def __getattr__(self, name: str) -> Any:
        if name in ("HasField", "SerializeToString"):
            return getattr(self._message, name)
        field = None if name.startswith("_") else self._message.DESCRIPTOR.fields_by_name.get(name)
        if field is None:
            raise AttributeError(f"{name!r} is not a field of this part of the world")
        unset = field.has_presence and not self._message.HasField(name)
        vars(self)[name] = value = None if unset else _viewed(getattr(self._message, name))
        return value

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a world state is read-only")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, View) and bool(self._message == other._message)

    def __repr__(self) -> str:
        return repr(self._message)


def _viewed(value: Any) -> Any:
    if isinstance(value, Message):
        return View(value)
    return value if isinstance(value, int | float) else [_viewed(item) for item in value]

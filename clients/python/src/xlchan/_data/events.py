from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..v1 import world_pb2 as pb
from .view import View

SIDES = {1: "cluster", 2: "cluster-vertical", 3: "user"}


@dataclass(frozen=True, repr=False)
class Event:
    """A birth, a death, or a change of link or outage. Fields that do not apply are None.

    `type` is "cluster-born", "cluster-died", "scatterer-born", "scatterer-died", "link-gained",
    "link-lost", "outage-began" or "outage-ended".
    """

    type: str
    time: float
    cluster_id: int | None = None
    user_id: int | None = None
    scatterer_id: int | None = None
    side: str | None = None
    """Whose scatterer it is: "cluster", "cluster-vertical" or "user"."""
    cluster: View | None = None
    scatterer: View | None = None
    link: View | None = None

    def __repr__(self) -> str:
        plain = {k: v for k, v in vars(self).items() if isinstance(v, str | int | float)}
        return f"Event({', '.join(f'{name}={value!r}' for name, value in plain.items())})"


def _fields(body: Any) -> dict[str, Any]:
    if isinstance(body, pb.Cluster):
        return {"cluster_id": body.id, "cluster": View(body)}
    if isinstance(body, pb.Link | pb.LinkLost):
        link = View(body) if isinstance(body, pb.Link) else None
        return {"cluster_id": body.cluster_id, "user_id": body.user_id, "link": link}
    side = SIDES.get(body.side)
    owner = {"side": side, "user_id" if side == "user" else "cluster_id": body.owner_id}
    if isinstance(body, pb.ScattererBorn):
        return {**owner, "scatterer_id": body.scatterer.id, "scatterer": View(body.scatterer)}
    return {**owner, "scatterer_id": body.scatterer_id}


def read_events(messages: Iterable[pb.Event]) -> list[Event]:
    """Leaves out events of kinds that this version does not know."""
    events = []
    for message in messages:
        if kind := message.WhichOneof("kind"):
            body = getattr(message, kind)
            subject = "cluster_id" if kind == "cluster_died" else "user_id"
            fields: dict[str, Any] = {subject: body} if isinstance(body, int) else _fields(body)
            events.append(Event(kind.replace("_", "-"), message.time, **fields))
    return events

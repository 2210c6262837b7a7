"""World states, carried forward by events."""

from __future__ import annotations

import copy
from collections.abc import Callable
from typing import Any

from ..v1 import world_pb2 as pb
from .events import Event
from .frame import Frame
from .view import View


def _remove(items: Any, matches: Callable[[Any], bool]) -> None:
    for place in [place for place, item in enumerate(items) if matches(item)][::-1]:
        del items[place]


def _scatterers(world: pb.WorldState, event: Event) -> Any:
    if event.side == "user":
        return next((user.scatterers for user in world.users if user.id == event.user_id), [])
    name = "scatterers" if event.side == "cluster" else "vertical_scatterers"
    return next((getattr(c, name) for c in world.clusters if c.id == event.cluster_id), [])


def _apply(world: pb.WorldState, event: Event) -> None:
    if event.cluster is not None:
        world.clusters.append(event.cluster._message)
    elif event.scatterer is not None:
        _scatterers(world, event).append(event.scatterer._message)
    elif event.link is not None:
        ends = event.user_id, event.cluster_id
        place = sum((link.user_id, link.cluster_id) < ends for link in world.links)
        world.links.insert(place, event.link._message)
    elif event.type == "cluster-died":
        _remove(world.clusters, lambda cluster: cluster.id == event.cluster_id)
    elif event.type == "scatterer-died":
        _remove(_scatterers(world, event), lambda scatterer: scatterer.id == event.scatterer_id)
    elif event.type == "link-lost":
        ends = event.user_id, event.cluster_id
        _remove(world.links, lambda link: (link.user_id, link.cluster_id) == ends)


def apply_events(world: View | None, frame: Frame) -> View | None:
    """The world state at `frame`, from that at the frame before. `world` stays as it was.

    Start with None, and give every frame of a stream or a trace in turn. A frame that brings a
    state of its own gives that one. The result is None while events are missing.

    Clusters, scatterers and links come out exact. A link keeps the weight that it was last given,
    since weights move without any event; connect with `world_every` for fresh ones.
    """
    if frame.world is not None or world is None or frame.discontinuity:
        return frame.world
    later = copy.deepcopy(world._message)
    later.index, later.time = frame.index, frame.time
    for event in frame.events:
        _apply(later, event)
    return View(later)

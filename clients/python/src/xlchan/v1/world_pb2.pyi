from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Side(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    SIDE_UNSPECIFIED: _ClassVar[Side]
    SIDE_CLUSTER: _ClassVar[Side]
    SIDE_CLUSTER_VERTICAL: _ClassVar[Side]
    SIDE_USER: _ClassVar[Side]
SIDE_UNSPECIFIED: Side
SIDE_CLUSTER: Side
SIDE_CLUSTER_VERTICAL: Side
SIDE_USER: Side

class WorldState(_message.Message):
    __slots__ = ("index", "time", "clusters", "users", "links")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    LINKS_FIELD_NUMBER: _ClassVar[int]
    index: int
    time: float
    clusters: _containers.RepeatedCompositeFieldContainer[Cluster]
    users: _containers.RepeatedCompositeFieldContainer[User]
    links: _containers.RepeatedCompositeFieldContainer[Link]
    def __init__(self, index: _Optional[int] = ..., time: _Optional[float] = ..., clusters: _Optional[_Iterable[_Union[Cluster, _Mapping]]] = ..., users: _Optional[_Iterable[_Union[User, _Mapping]]] = ..., links: _Optional[_Iterable[_Union[Link, _Mapping]]] = ...) -> None: ...

class Cluster(_message.Message):
    __slots__ = ("id", "born_at", "dies_at", "region", "slope", "azimuth_deg", "elevation_deg", "spread_deg", "scatterers", "vertical_scatterers", "range_m", "delay_seconds", "sub_path_delays_seconds", "footprint", "shadowing_db", "xpr_db", "position_m")
    ID_FIELD_NUMBER: _ClassVar[int]
    BORN_AT_FIELD_NUMBER: _ClassVar[int]
    DIES_AT_FIELD_NUMBER: _ClassVar[int]
    REGION_FIELD_NUMBER: _ClassVar[int]
    SLOPE_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_DEG_FIELD_NUMBER: _ClassVar[int]
    SPREAD_DEG_FIELD_NUMBER: _ClassVar[int]
    SCATTERERS_FIELD_NUMBER: _ClassVar[int]
    VERTICAL_SCATTERERS_FIELD_NUMBER: _ClassVar[int]
    RANGE_M_FIELD_NUMBER: _ClassVar[int]
    DELAY_SECONDS_FIELD_NUMBER: _ClassVar[int]
    SUB_PATH_DELAYS_SECONDS_FIELD_NUMBER: _ClassVar[int]
    FOOTPRINT_FIELD_NUMBER: _ClassVar[int]
    SHADOWING_DB_FIELD_NUMBER: _ClassVar[int]
    XPR_DB_FIELD_NUMBER: _ClassVar[int]
    POSITION_M_FIELD_NUMBER: _ClassVar[int]
    id: int
    born_at: float
    dies_at: float
    region: Region
    slope: float
    azimuth_deg: float
    elevation_deg: float
    spread_deg: float
    scatterers: _containers.RepeatedCompositeFieldContainer[Scatterer]
    vertical_scatterers: _containers.RepeatedCompositeFieldContainer[Scatterer]
    range_m: float
    delay_seconds: float
    sub_path_delays_seconds: _containers.RepeatedScalarFieldContainer[float]
    footprint: Footprint
    shadowing_db: float
    xpr_db: float
    position_m: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, id: _Optional[int] = ..., born_at: _Optional[float] = ..., dies_at: _Optional[float] = ..., region: _Optional[_Union[Region, _Mapping]] = ..., slope: _Optional[float] = ..., azimuth_deg: _Optional[float] = ..., elevation_deg: _Optional[float] = ..., spread_deg: _Optional[float] = ..., scatterers: _Optional[_Iterable[_Union[Scatterer, _Mapping]]] = ..., vertical_scatterers: _Optional[_Iterable[_Union[Scatterer, _Mapping]]] = ..., range_m: _Optional[float] = ..., delay_seconds: _Optional[float] = ..., sub_path_delays_seconds: _Optional[_Iterable[float]] = ..., footprint: _Optional[_Union[Footprint, _Mapping]] = ..., shadowing_db: _Optional[float] = ..., xpr_db: _Optional[float] = ..., position_m: _Optional[_Iterable[float]] = ...) -> None: ...

class Footprint(_message.Message):
    __slots__ = ("x_m", "y_m", "radius_m")
    X_M_FIELD_NUMBER: _ClassVar[int]
    Y_M_FIELD_NUMBER: _ClassVar[int]
    RADIUS_M_FIELD_NUMBER: _ClassVar[int]
    x_m: float
    y_m: float
    radius_m: float
    def __init__(self, x_m: _Optional[float] = ..., y_m: _Optional[float] = ..., radius_m: _Optional[float] = ...) -> None: ...

class Region(_message.Message):
    __slots__ = ("first_column", "columns", "first_row", "rows")
    FIRST_COLUMN_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    FIRST_ROW_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    first_column: int
    columns: int
    first_row: int
    rows: int
    def __init__(self, first_column: _Optional[int] = ..., columns: _Optional[int] = ..., first_row: _Optional[int] = ..., rows: _Optional[int] = ...) -> None: ...

class Scatterer(_message.Message):
    __slots__ = ("id", "born_at", "dies_at", "doppler_hz", "angle_deg", "sub_path", "elevation_deg", "position_m")
    ID_FIELD_NUMBER: _ClassVar[int]
    BORN_AT_FIELD_NUMBER: _ClassVar[int]
    DIES_AT_FIELD_NUMBER: _ClassVar[int]
    DOPPLER_HZ_FIELD_NUMBER: _ClassVar[int]
    ANGLE_DEG_FIELD_NUMBER: _ClassVar[int]
    SUB_PATH_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_DEG_FIELD_NUMBER: _ClassVar[int]
    POSITION_M_FIELD_NUMBER: _ClassVar[int]
    id: int
    born_at: float
    dies_at: float
    doppler_hz: float
    angle_deg: float
    sub_path: int
    elevation_deg: float
    position_m: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, id: _Optional[int] = ..., born_at: _Optional[float] = ..., dies_at: _Optional[float] = ..., doppler_hz: _Optional[float] = ..., angle_deg: _Optional[float] = ..., sub_path: _Optional[int] = ..., elevation_deg: _Optional[float] = ..., position_m: _Optional[_Iterable[float]] = ...) -> None: ...

class User(_message.Message):
    __slots__ = ("id", "scatterers")
    ID_FIELD_NUMBER: _ClassVar[int]
    SCATTERERS_FIELD_NUMBER: _ClassVar[int]
    id: int
    scatterers: _containers.RepeatedCompositeFieldContainer[Scatterer]
    def __init__(self, id: _Optional[int] = ..., scatterers: _Optional[_Iterable[_Union[Scatterer, _Mapping]]] = ...) -> None: ...

class Link(_message.Message):
    __slots__ = ("user_id", "cluster_id", "azimuth_deg", "elevation_deg", "weight")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_ID_FIELD_NUMBER: _ClassVar[int]
    AZIMUTH_DEG_FIELD_NUMBER: _ClassVar[int]
    ELEVATION_DEG_FIELD_NUMBER: _ClassVar[int]
    WEIGHT_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    cluster_id: int
    azimuth_deg: float
    elevation_deg: float
    weight: float
    def __init__(self, user_id: _Optional[int] = ..., cluster_id: _Optional[int] = ..., azimuth_deg: _Optional[float] = ..., elevation_deg: _Optional[float] = ..., weight: _Optional[float] = ...) -> None: ...

class Event(_message.Message):
    __slots__ = ("time", "cluster_born", "cluster_died", "scatterer_born", "scatterer_died", "link_gained", "link_lost", "outage_began", "outage_ended")
    TIME_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_BORN_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_DIED_FIELD_NUMBER: _ClassVar[int]
    SCATTERER_BORN_FIELD_NUMBER: _ClassVar[int]
    SCATTERER_DIED_FIELD_NUMBER: _ClassVar[int]
    LINK_GAINED_FIELD_NUMBER: _ClassVar[int]
    LINK_LOST_FIELD_NUMBER: _ClassVar[int]
    OUTAGE_BEGAN_FIELD_NUMBER: _ClassVar[int]
    OUTAGE_ENDED_FIELD_NUMBER: _ClassVar[int]
    time: float
    cluster_born: Cluster
    cluster_died: int
    scatterer_born: ScattererBorn
    scatterer_died: ScattererDied
    link_gained: Link
    link_lost: LinkLost
    outage_began: int
    outage_ended: int
    def __init__(self, time: _Optional[float] = ..., cluster_born: _Optional[_Union[Cluster, _Mapping]] = ..., cluster_died: _Optional[int] = ..., scatterer_born: _Optional[_Union[ScattererBorn, _Mapping]] = ..., scatterer_died: _Optional[_Union[ScattererDied, _Mapping]] = ..., link_gained: _Optional[_Union[Link, _Mapping]] = ..., link_lost: _Optional[_Union[LinkLost, _Mapping]] = ..., outage_began: _Optional[int] = ..., outage_ended: _Optional[int] = ...) -> None: ...

class ScattererBorn(_message.Message):
    __slots__ = ("side", "owner_id", "scatterer")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    OWNER_ID_FIELD_NUMBER: _ClassVar[int]
    SCATTERER_FIELD_NUMBER: _ClassVar[int]
    side: Side
    owner_id: int
    scatterer: Scatterer
    def __init__(self, side: _Optional[_Union[Side, str]] = ..., owner_id: _Optional[int] = ..., scatterer: _Optional[_Union[Scatterer, _Mapping]] = ...) -> None: ...

class ScattererDied(_message.Message):
    __slots__ = ("side", "owner_id", "scatterer_id")
    SIDE_FIELD_NUMBER: _ClassVar[int]
    OWNER_ID_FIELD_NUMBER: _ClassVar[int]
    SCATTERER_ID_FIELD_NUMBER: _ClassVar[int]
    side: Side
    owner_id: int
    scatterer_id: int
    def __init__(self, side: _Optional[_Union[Side, str]] = ..., owner_id: _Optional[int] = ..., scatterer_id: _Optional[int] = ...) -> None: ...

class LinkLost(_message.Message):
    __slots__ = ("user_id", "cluster_id")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_ID_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    cluster_id: int
    def __init__(self, user_id: _Optional[int] = ..., cluster_id: _Optional[int] = ...) -> None: ...

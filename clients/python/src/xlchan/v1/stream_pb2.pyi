from xlchan.v1 import link_pb2 as _link_pb2
from xlchan.v1 import world_pb2 as _world_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Normalization(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    NORMALIZATION_UNSPECIFIED: _ClassVar[Normalization]
    NORMALIZATION_TOTAL: _ClassVar[Normalization]
    NORMALIZATION_PER_ANTENNA: _ClassVar[Normalization]

class Pace(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    PACE_UNSPECIFIED: _ClassVar[Pace]
    PACE_REALTIME: _ClassVar[Pace]
    PACE_FAST: _ClassVar[Pace]
    PACE_LOCKSTEP: _ClassVar[Pace]

class Topic(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    TOPIC_UNSPECIFIED: _ClassVar[Topic]
    TOPIC_CHANNEL: _ClassVar[Topic]
    TOPIC_SINR: _ClassVar[Topic]
    TOPIC_EVENTS: _ClassVar[Topic]
    TOPIC_WORLD: _ClassVar[Topic]
    TOPIC_LINK: _ClassVar[Topic]
    TOPIC_SCORES: _ClassVar[Topic]
    TOPIC_PATHS: _ClassVar[Topic]
NORMALIZATION_UNSPECIFIED: Normalization
NORMALIZATION_TOTAL: Normalization
NORMALIZATION_PER_ANTENNA: Normalization
PACE_UNSPECIFIED: Pace
PACE_REALTIME: Pace
PACE_FAST: Pace
PACE_LOCKSTEP: Pace
TOPIC_UNSPECIFIED: Topic
TOPIC_CHANNEL: Topic
TOPIC_SINR: Topic
TOPIC_EVENTS: Topic
TOPIC_WORLD: Topic
TOPIC_LINK: Topic
TOPIC_SCORES: Topic
TOPIC_PATHS: Topic

class ServerMessage(_message.Message):
    __slots__ = ("hello", "delivery", "status", "reply", "end", "scoreboard")
    HELLO_FIELD_NUMBER: _ClassVar[int]
    DELIVERY_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    REPLY_FIELD_NUMBER: _ClassVar[int]
    END_FIELD_NUMBER: _ClassVar[int]
    SCOREBOARD_FIELD_NUMBER: _ClassVar[int]
    hello: Hello
    delivery: Delivery
    status: Status
    reply: Reply
    end: End
    scoreboard: _link_pb2.Scoreboard
    def __init__(self, hello: _Optional[_Union[Hello, _Mapping]] = ..., delivery: _Optional[_Union[Delivery, _Mapping]] = ..., status: _Optional[_Union[Status, _Mapping]] = ..., reply: _Optional[_Union[Reply, _Mapping]] = ..., end: _Optional[_Union[End, _Mapping]] = ..., scoreboard: _Optional[_Union[_link_pb2.Scoreboard, _Mapping]] = ...) -> None: ...

class End(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Hello(_message.Message):
    __slots__ = ("protocol_version", "server_id", "info", "status", "waveform_warning")
    PROTOCOL_VERSION_FIELD_NUMBER: _ClassVar[int]
    SERVER_ID_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    WAVEFORM_WARNING_FIELD_NUMBER: _ClassVar[int]
    protocol_version: int
    server_id: str
    info: StreamInfo
    status: Status
    waveform_warning: str
    def __init__(self, protocol_version: _Optional[int] = ..., server_id: _Optional[str] = ..., info: _Optional[_Union[StreamInfo, _Mapping]] = ..., status: _Optional[_Union[Status, _Mapping]] = ..., waveform_warning: _Optional[str] = ...) -> None: ...

class StreamInfo(_message.Message):
    __slots__ = ("scenario_json", "antennas", "users", "subcarriers", "positions", "noise_variance", "normalization", "pilot_fraction", "step_seconds", "evolving", "unequal_users", "ports_per_user", "max_delay_seconds", "estimated", "reference_power")
    SCENARIO_JSON_FIELD_NUMBER: _ClassVar[int]
    ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIERS_FIELD_NUMBER: _ClassVar[int]
    POSITIONS_FIELD_NUMBER: _ClassVar[int]
    NOISE_VARIANCE_FIELD_NUMBER: _ClassVar[int]
    NORMALIZATION_FIELD_NUMBER: _ClassVar[int]
    PILOT_FRACTION_FIELD_NUMBER: _ClassVar[int]
    STEP_SECONDS_FIELD_NUMBER: _ClassVar[int]
    EVOLVING_FIELD_NUMBER: _ClassVar[int]
    UNEQUAL_USERS_FIELD_NUMBER: _ClassVar[int]
    PORTS_PER_USER_FIELD_NUMBER: _ClassVar[int]
    MAX_DELAY_SECONDS_FIELD_NUMBER: _ClassVar[int]
    ESTIMATED_FIELD_NUMBER: _ClassVar[int]
    REFERENCE_POWER_FIELD_NUMBER: _ClassVar[int]
    scenario_json: str
    antennas: int
    users: int
    subcarriers: int
    positions: _containers.RepeatedScalarFieldContainer[float]
    noise_variance: float
    normalization: Normalization
    pilot_fraction: float
    step_seconds: float
    evolving: bool
    unequal_users: bool
    ports_per_user: int
    max_delay_seconds: float
    estimated: bool
    reference_power: float
    def __init__(self, scenario_json: _Optional[str] = ..., antennas: _Optional[int] = ..., users: _Optional[int] = ..., subcarriers: _Optional[int] = ..., positions: _Optional[_Iterable[float]] = ..., noise_variance: _Optional[float] = ..., normalization: _Optional[_Union[Normalization, str]] = ..., pilot_fraction: _Optional[float] = ..., step_seconds: _Optional[float] = ..., evolving: bool = ..., unequal_users: bool = ..., ports_per_user: _Optional[int] = ..., max_delay_seconds: _Optional[float] = ..., estimated: bool = ..., reference_power: _Optional[float] = ...) -> None: ...

class Delivery(_message.Message):
    __slots__ = ("sequence", "frame", "dropped", "discontinuity", "world", "link")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    DROPPED_FIELD_NUMBER: _ClassVar[int]
    DISCONTINUITY_FIELD_NUMBER: _ClassVar[int]
    WORLD_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    frame: Frame
    dropped: int
    discontinuity: bool
    world: _world_pb2.WorldState
    link: _link_pb2.LinkBlock
    def __init__(self, sequence: _Optional[int] = ..., frame: _Optional[_Union[Frame, _Mapping]] = ..., dropped: _Optional[int] = ..., discontinuity: bool = ..., world: _Optional[_Union[_world_pb2.WorldState, _Mapping]] = ..., link: _Optional[_Union[_link_pb2.LinkBlock, _Mapping]] = ...) -> None: ...

class Frame(_message.Message):
    __slots__ = ("index", "time", "antennas", "users", "subcarriers", "user_ids", "channel", "metrics", "events", "clusters", "subcarrier_ids", "user_positions", "user_gains", "paths", "estimate")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    TIME_FIELD_NUMBER: _ClassVar[int]
    ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIERS_FIELD_NUMBER: _ClassVar[int]
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    CHANNEL_FIELD_NUMBER: _ClassVar[int]
    METRICS_FIELD_NUMBER: _ClassVar[int]
    EVENTS_FIELD_NUMBER: _ClassVar[int]
    CLUSTERS_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIER_IDS_FIELD_NUMBER: _ClassVar[int]
    USER_POSITIONS_FIELD_NUMBER: _ClassVar[int]
    USER_GAINS_FIELD_NUMBER: _ClassVar[int]
    PATHS_FIELD_NUMBER: _ClassVar[int]
    ESTIMATE_FIELD_NUMBER: _ClassVar[int]
    index: int
    time: float
    antennas: int
    users: int
    subcarriers: int
    user_ids: _containers.RepeatedScalarFieldContainer[int]
    channel: bytes
    metrics: Metrics
    events: _containers.RepeatedCompositeFieldContainer[_world_pb2.Event]
    clusters: int
    subcarrier_ids: _containers.RepeatedScalarFieldContainer[int]
    user_positions: _containers.RepeatedScalarFieldContainer[float]
    user_gains: _containers.RepeatedScalarFieldContainer[float]
    paths: Paths
    estimate: bytes
    def __init__(self, index: _Optional[int] = ..., time: _Optional[float] = ..., antennas: _Optional[int] = ..., users: _Optional[int] = ..., subcarriers: _Optional[int] = ..., user_ids: _Optional[_Iterable[int]] = ..., channel: _Optional[bytes] = ..., metrics: _Optional[_Union[Metrics, _Mapping]] = ..., events: _Optional[_Iterable[_Union[_world_pb2.Event, _Mapping]]] = ..., clusters: _Optional[int] = ..., subcarrier_ids: _Optional[_Iterable[int]] = ..., user_positions: _Optional[_Iterable[float]] = ..., user_gains: _Optional[_Iterable[float]] = ..., paths: _Optional[_Union[Paths, _Mapping]] = ..., estimate: _Optional[bytes] = ...) -> None: ...

class Paths(_message.Message):
    __slots__ = ("paths", "gains")
    PATHS_FIELD_NUMBER: _ClassVar[int]
    GAINS_FIELD_NUMBER: _ClassVar[int]
    paths: _containers.RepeatedCompositeFieldContainer[Path]
    gains: bytes
    def __init__(self, paths: _Optional[_Iterable[_Union[Path, _Mapping]]] = ..., gains: _Optional[bytes] = ...) -> None: ...

class Path(_message.Message):
    __slots__ = ("user_id", "cluster_id", "delay_seconds", "first_antenna", "rows", "columns", "row_stride")
    USER_ID_FIELD_NUMBER: _ClassVar[int]
    CLUSTER_ID_FIELD_NUMBER: _ClassVar[int]
    DELAY_SECONDS_FIELD_NUMBER: _ClassVar[int]
    FIRST_ANTENNA_FIELD_NUMBER: _ClassVar[int]
    ROWS_FIELD_NUMBER: _ClassVar[int]
    COLUMNS_FIELD_NUMBER: _ClassVar[int]
    ROW_STRIDE_FIELD_NUMBER: _ClassVar[int]
    user_id: int
    cluster_id: int
    delay_seconds: float
    first_antenna: int
    rows: int
    columns: int
    row_stride: int
    def __init__(self, user_id: _Optional[int] = ..., cluster_id: _Optional[int] = ..., delay_seconds: _Optional[float] = ..., first_antenna: _Optional[int] = ..., rows: _Optional[int] = ..., columns: _Optional[int] = ..., row_stride: _Optional[int] = ...) -> None: ...

class Metrics(_message.Message):
    __slots__ = ("mrc", "zf", "mmse", "rank", "condition_number")
    MRC_FIELD_NUMBER: _ClassVar[int]
    ZF_FIELD_NUMBER: _ClassVar[int]
    MMSE_FIELD_NUMBER: _ClassVar[int]
    RANK_FIELD_NUMBER: _ClassVar[int]
    CONDITION_NUMBER_FIELD_NUMBER: _ClassVar[int]
    mrc: CombinerMetrics
    zf: CombinerMetrics
    mmse: CombinerMetrics
    rank: int
    condition_number: float
    def __init__(self, mrc: _Optional[_Union[CombinerMetrics, _Mapping]] = ..., zf: _Optional[_Union[CombinerMetrics, _Mapping]] = ..., mmse: _Optional[_Union[CombinerMetrics, _Mapping]] = ..., rank: _Optional[int] = ..., condition_number: _Optional[float] = ...) -> None: ...

class CombinerMetrics(_message.Message):
    __slots__ = ("sinr", "se")
    SINR_FIELD_NUMBER: _ClassVar[int]
    SE_FIELD_NUMBER: _ClassVar[int]
    sinr: _containers.RepeatedScalarFieldContainer[float]
    se: float
    def __init__(self, sinr: _Optional[_Iterable[float]] = ..., se: _Optional[float] = ...) -> None: ...

class Status(_message.Message):
    __slots__ = ("pace", "paused", "speed", "next_index", "lag_seconds", "behind", "frames_per_second", "clients", "lockstep_clients", "missing_clients", "ended", "first_index", "last_index", "dropped_frames", "read_only_viewers")
    PACE_FIELD_NUMBER: _ClassVar[int]
    PAUSED_FIELD_NUMBER: _ClassVar[int]
    SPEED_FIELD_NUMBER: _ClassVar[int]
    NEXT_INDEX_FIELD_NUMBER: _ClassVar[int]
    LAG_SECONDS_FIELD_NUMBER: _ClassVar[int]
    BEHIND_FIELD_NUMBER: _ClassVar[int]
    FRAMES_PER_SECOND_FIELD_NUMBER: _ClassVar[int]
    CLIENTS_FIELD_NUMBER: _ClassVar[int]
    LOCKSTEP_CLIENTS_FIELD_NUMBER: _ClassVar[int]
    MISSING_CLIENTS_FIELD_NUMBER: _ClassVar[int]
    ENDED_FIELD_NUMBER: _ClassVar[int]
    FIRST_INDEX_FIELD_NUMBER: _ClassVar[int]
    LAST_INDEX_FIELD_NUMBER: _ClassVar[int]
    DROPPED_FRAMES_FIELD_NUMBER: _ClassVar[int]
    READ_ONLY_VIEWERS_FIELD_NUMBER: _ClassVar[int]
    pace: Pace
    paused: bool
    speed: float
    next_index: int
    lag_seconds: float
    behind: bool
    frames_per_second: float
    clients: int
    lockstep_clients: _containers.RepeatedCompositeFieldContainer[LockstepClient]
    missing_clients: int
    ended: bool
    first_index: int
    last_index: int
    dropped_frames: int
    read_only_viewers: bool
    def __init__(self, pace: _Optional[_Union[Pace, str]] = ..., paused: bool = ..., speed: _Optional[float] = ..., next_index: _Optional[int] = ..., lag_seconds: _Optional[float] = ..., behind: bool = ..., frames_per_second: _Optional[float] = ..., clients: _Optional[int] = ..., lockstep_clients: _Optional[_Iterable[_Union[LockstepClient, _Mapping]]] = ..., missing_clients: _Optional[int] = ..., ended: bool = ..., first_index: _Optional[int] = ..., last_index: _Optional[int] = ..., dropped_frames: _Optional[int] = ..., read_only_viewers: bool = ...) -> None: ...

class LockstepClient(_message.Message):
    __slots__ = ("name", "connected", "awaited")
    NAME_FIELD_NUMBER: _ClassVar[int]
    CONNECTED_FIELD_NUMBER: _ClassVar[int]
    AWAITED_FIELD_NUMBER: _ClassVar[int]
    name: str
    connected: bool
    awaited: bool
    def __init__(self, name: _Optional[str] = ..., connected: bool = ..., awaited: bool = ...) -> None: ...

class Reply(_message.Message):
    __slots__ = ("request_id", "refusal", "status", "y", "score", "propagated", "paths")
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    REFUSAL_FIELD_NUMBER: _ClassVar[int]
    STATUS_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    SCORE_FIELD_NUMBER: _ClassVar[int]
    PROPAGATED_FIELD_NUMBER: _ClassVar[int]
    PATHS_FIELD_NUMBER: _ClassVar[int]
    request_id: int
    refusal: Refusal
    status: Status
    y: _link_pb2.ComplexArray
    score: _link_pb2.Score
    propagated: _link_pb2.Propagated
    paths: Paths
    def __init__(self, request_id: _Optional[int] = ..., refusal: _Optional[_Union[Refusal, _Mapping]] = ..., status: _Optional[_Union[Status, _Mapping]] = ..., y: _Optional[_Union[_link_pb2.ComplexArray, _Mapping]] = ..., score: _Optional[_Union[_link_pb2.Score, _Mapping]] = ..., propagated: _Optional[_Union[_link_pb2.Propagated, _Mapping]] = ..., paths: _Optional[_Union[Paths, _Mapping]] = ...) -> None: ...

class Refusal(_message.Message):
    __slots__ = ("code", "message")
    CODE_FIELD_NUMBER: _ClassVar[int]
    MESSAGE_FIELD_NUMBER: _ClassVar[int]
    code: str
    message: str
    def __init__(self, code: _Optional[str] = ..., message: _Optional[str] = ...) -> None: ...

class ClientMessage(_message.Message):
    __slots__ = ("request_id", "subscribe", "ack", "pause", "resume", "step", "seek", "set_speed", "transmit", "submit", "propagate", "get_paths", "reset_scores")
    REQUEST_ID_FIELD_NUMBER: _ClassVar[int]
    SUBSCRIBE_FIELD_NUMBER: _ClassVar[int]
    ACK_FIELD_NUMBER: _ClassVar[int]
    PAUSE_FIELD_NUMBER: _ClassVar[int]
    RESUME_FIELD_NUMBER: _ClassVar[int]
    STEP_FIELD_NUMBER: _ClassVar[int]
    SEEK_FIELD_NUMBER: _ClassVar[int]
    SET_SPEED_FIELD_NUMBER: _ClassVar[int]
    TRANSMIT_FIELD_NUMBER: _ClassVar[int]
    SUBMIT_FIELD_NUMBER: _ClassVar[int]
    PROPAGATE_FIELD_NUMBER: _ClassVar[int]
    GET_PATHS_FIELD_NUMBER: _ClassVar[int]
    RESET_SCORES_FIELD_NUMBER: _ClassVar[int]
    request_id: int
    subscribe: Subscribe
    ack: Ack
    pause: Pause
    resume: Resume
    step: Step
    seek: Seek
    set_speed: SetSpeed
    transmit: _link_pb2.Transmit
    submit: _link_pb2.Submit
    propagate: _link_pb2.Propagate
    get_paths: GetPaths
    reset_scores: _link_pb2.ResetScores
    def __init__(self, request_id: _Optional[int] = ..., subscribe: _Optional[_Union[Subscribe, _Mapping]] = ..., ack: _Optional[_Union[Ack, _Mapping]] = ..., pause: _Optional[_Union[Pause, _Mapping]] = ..., resume: _Optional[_Union[Resume, _Mapping]] = ..., step: _Optional[_Union[Step, _Mapping]] = ..., seek: _Optional[_Union[Seek, _Mapping]] = ..., set_speed: _Optional[_Union[SetSpeed, _Mapping]] = ..., transmit: _Optional[_Union[_link_pb2.Transmit, _Mapping]] = ..., submit: _Optional[_Union[_link_pb2.Submit, _Mapping]] = ..., propagate: _Optional[_Union[_link_pb2.Propagate, _Mapping]] = ..., get_paths: _Optional[_Union[GetPaths, _Mapping]] = ..., reset_scores: _Optional[_Union[_link_pb2.ResetScores, _Mapping]] = ...) -> None: ...

class Subscribe(_message.Message):
    __slots__ = ("topics", "every", "users", "window", "lockstep_name", "world_every", "max_queued_frames", "link", "newest", "subcarriers", "samples_only")
    TOPICS_FIELD_NUMBER: _ClassVar[int]
    EVERY_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    WINDOW_FIELD_NUMBER: _ClassVar[int]
    LOCKSTEP_NAME_FIELD_NUMBER: _ClassVar[int]
    WORLD_EVERY_FIELD_NUMBER: _ClassVar[int]
    MAX_QUEUED_FRAMES_FIELD_NUMBER: _ClassVar[int]
    LINK_FIELD_NUMBER: _ClassVar[int]
    NEWEST_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIERS_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_ONLY_FIELD_NUMBER: _ClassVar[int]
    topics: _containers.RepeatedScalarFieldContainer[Topic]
    every: int
    users: _containers.RepeatedScalarFieldContainer[int]
    window: int
    lockstep_name: str
    world_every: int
    max_queued_frames: int
    link: _link_pb2.LinkSettings
    newest: bool
    subcarriers: _containers.RepeatedScalarFieldContainer[int]
    samples_only: bool
    def __init__(self, topics: _Optional[_Iterable[_Union[Topic, str]]] = ..., every: _Optional[int] = ..., users: _Optional[_Iterable[int]] = ..., window: _Optional[int] = ..., lockstep_name: _Optional[str] = ..., world_every: _Optional[int] = ..., max_queued_frames: _Optional[int] = ..., link: _Optional[_Union[_link_pb2.LinkSettings, _Mapping]] = ..., newest: bool = ..., subcarriers: _Optional[_Iterable[int]] = ..., samples_only: bool = ...) -> None: ...

class Ack(_message.Message):
    __slots__ = ("sequence",)
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    def __init__(self, sequence: _Optional[int] = ...) -> None: ...

class Pause(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Resume(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Step(_message.Message):
    __slots__ = ("frames",)
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    frames: int
    def __init__(self, frames: _Optional[int] = ...) -> None: ...

class Seek(_message.Message):
    __slots__ = ("index",)
    INDEX_FIELD_NUMBER: _ClassVar[int]
    index: int
    def __init__(self, index: _Optional[int] = ...) -> None: ...

class SetSpeed(_message.Message):
    __slots__ = ("speed",)
    SPEED_FIELD_NUMBER: _ClassVar[int]
    speed: float
    def __init__(self, speed: _Optional[float] = ...) -> None: ...

class GetPaths(_message.Message):
    __slots__ = ("index", "users")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    index: int
    users: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, index: _Optional[int] = ..., users: _Optional[_Iterable[int]] = ...) -> None: ...

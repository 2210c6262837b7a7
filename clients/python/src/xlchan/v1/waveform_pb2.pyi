from xlchan.v1 import link_pb2 as _link_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Beams(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BEAMS_UNSPECIFIED: _ClassVar[Beams]
    BEAMS_MRC: _ClassVar[Beams]
    BEAMS_ZF: _ClassVar[Beams]

class Between(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    BETWEEN_UNSPECIFIED: _ClassVar[Between]
    BETWEEN_LINEAR: _ClassVar[Between]
    BETWEEN_HOLD: _ClassVar[Between]
BEAMS_UNSPECIFIED: Beams
BEAMS_MRC: Beams
BEAMS_ZF: Beams
BETWEEN_UNSPECIFIED: Between
BETWEEN_LINEAR: Between
BETWEEN_HOLD: Between

class ArrayPort(_message.Message):
    __slots__ = ("members",)
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    members: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, members: _Optional[_Iterable[int]] = ...) -> None: ...

class WaveformSettings(_message.Message):
    __slots__ = ("sample_rate", "downlink", "users", "antennas", "beams", "ports", "between", "noiseless", "seed")
    SAMPLE_RATE_FIELD_NUMBER: _ClassVar[int]
    DOWNLINK_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    BEAMS_FIELD_NUMBER: _ClassVar[int]
    PORTS_FIELD_NUMBER: _ClassVar[int]
    BETWEEN_FIELD_NUMBER: _ClassVar[int]
    NOISELESS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    sample_rate: float
    downlink: bool
    users: _containers.RepeatedScalarFieldContainer[int]
    antennas: _containers.RepeatedScalarFieldContainer[int]
    beams: Beams
    ports: _containers.RepeatedCompositeFieldContainer[ArrayPort]
    between: Between
    noiseless: bool
    seed: int
    def __init__(self, sample_rate: _Optional[float] = ..., downlink: bool = ..., users: _Optional[_Iterable[int]] = ..., antennas: _Optional[_Iterable[int]] = ..., beams: _Optional[_Union[Beams, str]] = ..., ports: _Optional[_Iterable[_Union[ArrayPort, _Mapping]]] = ..., between: _Optional[_Union[Between, str]] = ..., noiseless: bool = ..., seed: _Optional[int] = ...) -> None: ...

class Propagate(_message.Message):
    __slots__ = ("settings", "x", "restart", "serial", "samples_to_follow", "seen_sequence")
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    RESTART_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_TO_FOLLOW_FIELD_NUMBER: _ClassVar[int]
    SEEN_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    settings: WaveformSettings
    x: _link_pb2.ComplexArray
    restart: bool
    serial: int
    samples_to_follow: int
    seen_sequence: int
    def __init__(self, settings: _Optional[_Union[WaveformSettings, _Mapping]] = ..., x: _Optional[_Union[_link_pb2.ComplexArray, _Mapping]] = ..., restart: bool = ..., serial: _Optional[int] = ..., samples_to_follow: _Optional[int] = ..., seen_sequence: _Optional[int] = ...) -> None: ...

class Propagated(_message.Message):
    __slots__ = ("y", "latency", "start_index", "acknowledged_sequence")
    Y_FIELD_NUMBER: _ClassVar[int]
    LATENCY_FIELD_NUMBER: _ClassVar[int]
    START_INDEX_FIELD_NUMBER: _ClassVar[int]
    ACKNOWLEDGED_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    y: _link_pb2.ComplexArray
    latency: int
    start_index: int
    acknowledged_sequence: int
    def __init__(self, y: _Optional[_Union[_link_pb2.ComplexArray, _Mapping]] = ..., latency: _Optional[int] = ..., start_index: _Optional[int] = ..., acknowledged_sequence: _Optional[int] = ...) -> None: ...

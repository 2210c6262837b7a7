from xlchan.v1 import stream_pb2 as _stream_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class TraceHeader(_message.Message):
    __slots__ = ("format_version", "writer", "info", "condition", "paths")
    FORMAT_VERSION_FIELD_NUMBER: _ClassVar[int]
    WRITER_FIELD_NUMBER: _ClassVar[int]
    INFO_FIELD_NUMBER: _ClassVar[int]
    CONDITION_FIELD_NUMBER: _ClassVar[int]
    PATHS_FIELD_NUMBER: _ClassVar[int]
    format_version: int
    writer: str
    info: _stream_pb2.StreamInfo
    condition: bool
    paths: bool
    def __init__(self, format_version: _Optional[int] = ..., writer: _Optional[str] = ..., info: _Optional[_Union[_stream_pb2.StreamInfo, _Mapping]] = ..., condition: bool = ..., paths: bool = ...) -> None: ...

class LinkWeights(_message.Message):
    __slots__ = ("index", "weights")
    INDEX_FIELD_NUMBER: _ClassVar[int]
    WEIGHTS_FIELD_NUMBER: _ClassVar[int]
    index: int
    weights: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, index: _Optional[int] = ..., weights: _Optional[_Iterable[float]] = ...) -> None: ...

from google.protobuf.internal import containers as _containers
from google.protobuf.internal import enum_type_wrapper as _enum_type_wrapper
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from typing import ClassVar as _ClassVar, Iterable as _Iterable, Mapping as _Mapping, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Modulation(int, metaclass=_enum_type_wrapper.EnumTypeWrapper):
    __slots__ = ()
    MODULATION_UNSPECIFIED: _ClassVar[Modulation]
    MODULATION_QPSK: _ClassVar[Modulation]
    MODULATION_QAM16: _ClassVar[Modulation]
    MODULATION_QAM64: _ClassVar[Modulation]
    MODULATION_QAM256: _ClassVar[Modulation]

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
    BETWEEN_EXACT: _ClassVar[Between]
MODULATION_UNSPECIFIED: Modulation
MODULATION_QPSK: Modulation
MODULATION_QAM16: Modulation
MODULATION_QAM64: Modulation
MODULATION_QAM256: Modulation
BEAMS_UNSPECIFIED: Beams
BEAMS_MRC: Beams
BEAMS_ZF: Beams
BETWEEN_UNSPECIFIED: Between
BETWEEN_LINEAR: Between
BETWEEN_HOLD: Between
BETWEEN_EXACT: Between

class ComplexArray(_message.Message):
    __slots__ = ("shape", "data")
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    shape: _containers.RepeatedScalarFieldContainer[int]
    data: bytes
    def __init__(self, shape: _Optional[_Iterable[int]] = ..., data: _Optional[bytes] = ...) -> None: ...

class BitArray(_message.Message):
    __slots__ = ("shape", "data")
    SHAPE_FIELD_NUMBER: _ClassVar[int]
    DATA_FIELD_NUMBER: _ClassVar[int]
    shape: _containers.RepeatedScalarFieldContainer[int]
    data: bytes
    def __init__(self, shape: _Optional[_Iterable[int]] = ..., data: _Optional[bytes] = ...) -> None: ...

class LinkSettings(_message.Message):
    __slots__ = ("modulation", "symbols", "pilots", "seed", "truth", "snr_db")
    MODULATION_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    PILOTS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    TRUTH_FIELD_NUMBER: _ClassVar[int]
    SNR_DB_FIELD_NUMBER: _ClassVar[int]
    modulation: Modulation
    symbols: int
    pilots: int
    seed: int
    truth: bool
    snr_db: float
    def __init__(self, modulation: _Optional[_Union[Modulation, str]] = ..., symbols: _Optional[int] = ..., pilots: _Optional[int] = ..., seed: _Optional[int] = ..., truth: bool = ..., snr_db: _Optional[float] = ...) -> None: ...

class LinkBlock(_message.Message):
    __slots__ = ("settings", "y", "y_pilots", "pilots", "constellation", "x", "bits", "noise_variance")
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    Y_FIELD_NUMBER: _ClassVar[int]
    Y_PILOTS_FIELD_NUMBER: _ClassVar[int]
    PILOTS_FIELD_NUMBER: _ClassVar[int]
    CONSTELLATION_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    BITS_FIELD_NUMBER: _ClassVar[int]
    NOISE_VARIANCE_FIELD_NUMBER: _ClassVar[int]
    settings: LinkSettings
    y: ComplexArray
    y_pilots: ComplexArray
    pilots: ComplexArray
    constellation: ComplexArray
    x: ComplexArray
    bits: BitArray
    noise_variance: float
    def __init__(self, settings: _Optional[_Union[LinkSettings, _Mapping]] = ..., y: _Optional[_Union[ComplexArray, _Mapping]] = ..., y_pilots: _Optional[_Union[ComplexArray, _Mapping]] = ..., pilots: _Optional[_Union[ComplexArray, _Mapping]] = ..., constellation: _Optional[_Union[ComplexArray, _Mapping]] = ..., x: _Optional[_Union[ComplexArray, _Mapping]] = ..., bits: _Optional[_Union[BitArray, _Mapping]] = ..., noise_variance: _Optional[float] = ...) -> None: ...

class Transmit(_message.Message):
    __slots__ = ("sequence", "x", "antennas", "noiseless", "first_sample", "index")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    NOISELESS_FIELD_NUMBER: _ClassVar[int]
    FIRST_SAMPLE_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    x: ComplexArray
    antennas: _containers.RepeatedScalarFieldContainer[int]
    noiseless: bool
    first_sample: int
    index: int
    def __init__(self, sequence: _Optional[int] = ..., x: _Optional[_Union[ComplexArray, _Mapping]] = ..., antennas: _Optional[_Iterable[int]] = ..., noiseless: bool = ..., first_sample: _Optional[int] = ..., index: _Optional[int] = ...) -> None: ...

class Submit(_message.Message):
    __slots__ = ("sequence", "receiver", "symbols", "bits", "index")
    SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    RECEIVER_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    BITS_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    sequence: int
    receiver: str
    symbols: ComplexArray
    bits: BitArray
    index: int
    def __init__(self, sequence: _Optional[int] = ..., receiver: _Optional[str] = ..., symbols: _Optional[_Union[ComplexArray, _Mapping]] = ..., bits: _Optional[_Union[BitArray, _Mapping]] = ..., index: _Optional[int] = ...) -> None: ...

class ErrorRates(_message.Message):
    __slots__ = ("bit_errors", "symbol_errors", "ber", "ser", "evm")
    BIT_ERRORS_FIELD_NUMBER: _ClassVar[int]
    SYMBOL_ERRORS_FIELD_NUMBER: _ClassVar[int]
    BER_FIELD_NUMBER: _ClassVar[int]
    SER_FIELD_NUMBER: _ClassVar[int]
    EVM_FIELD_NUMBER: _ClassVar[int]
    bit_errors: _containers.RepeatedScalarFieldContainer[int]
    symbol_errors: _containers.RepeatedScalarFieldContainer[int]
    ber: _containers.RepeatedScalarFieldContainer[float]
    ser: _containers.RepeatedScalarFieldContainer[float]
    evm: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, bit_errors: _Optional[_Iterable[int]] = ..., symbol_errors: _Optional[_Iterable[int]] = ..., ber: _Optional[_Iterable[float]] = ..., ser: _Optional[_Iterable[float]] = ..., evm: _Optional[_Iterable[float]] = ...) -> None: ...

class Results(_message.Message):
    __slots__ = ("frames", "symbols", "bits", "rates")
    class RatesEntry(_message.Message):
        __slots__ = ("key", "value")
        KEY_FIELD_NUMBER: _ClassVar[int]
        VALUE_FIELD_NUMBER: _ClassVar[int]
        key: str
        value: ErrorRates
        def __init__(self, key: _Optional[str] = ..., value: _Optional[_Union[ErrorRates, _Mapping]] = ...) -> None: ...
    FRAMES_FIELD_NUMBER: _ClassVar[int]
    SYMBOLS_FIELD_NUMBER: _ClassVar[int]
    BITS_FIELD_NUMBER: _ClassVar[int]
    RATES_FIELD_NUMBER: _ClassVar[int]
    frames: int
    symbols: int
    bits: int
    rates: _containers.MessageMap[str, ErrorRates]
    def __init__(self, frames: _Optional[int] = ..., symbols: _Optional[int] = ..., bits: _Optional[int] = ..., rates: _Optional[_Mapping[str, ErrorRates]] = ...) -> None: ...

class Standing(_message.Message):
    __slots__ = ("client", "receiver", "settings", "user_ids", "index", "total", "subcarrier_ids", "seconds", "caveat", "estimated")
    CLIENT_FIELD_NUMBER: _ClassVar[int]
    RECEIVER_FIELD_NUMBER: _ClassVar[int]
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    USER_IDS_FIELD_NUMBER: _ClassVar[int]
    INDEX_FIELD_NUMBER: _ClassVar[int]
    TOTAL_FIELD_NUMBER: _ClassVar[int]
    SUBCARRIER_IDS_FIELD_NUMBER: _ClassVar[int]
    SECONDS_FIELD_NUMBER: _ClassVar[int]
    CAVEAT_FIELD_NUMBER: _ClassVar[int]
    ESTIMATED_FIELD_NUMBER: _ClassVar[int]
    client: str
    receiver: str
    settings: LinkSettings
    user_ids: _containers.RepeatedScalarFieldContainer[int]
    index: int
    total: Results
    subcarrier_ids: _containers.RepeatedScalarFieldContainer[int]
    seconds: float
    caveat: str
    estimated: bool
    def __init__(self, client: _Optional[str] = ..., receiver: _Optional[str] = ..., settings: _Optional[_Union[LinkSettings, _Mapping]] = ..., user_ids: _Optional[_Iterable[int]] = ..., index: _Optional[int] = ..., total: _Optional[_Union[Results, _Mapping]] = ..., subcarrier_ids: _Optional[_Iterable[int]] = ..., seconds: _Optional[float] = ..., caveat: _Optional[str] = ..., estimated: bool = ...) -> None: ...

class ResetScores(_message.Message):
    __slots__ = ()
    def __init__(self) -> None: ...

class Score(_message.Message):
    __slots__ = ("standing", "frame", "repeated")
    STANDING_FIELD_NUMBER: _ClassVar[int]
    FRAME_FIELD_NUMBER: _ClassVar[int]
    REPEATED_FIELD_NUMBER: _ClassVar[int]
    standing: Standing
    frame: Results
    repeated: bool
    def __init__(self, standing: _Optional[_Union[Standing, _Mapping]] = ..., frame: _Optional[_Union[Results, _Mapping]] = ..., repeated: bool = ...) -> None: ...

class Scoreboard(_message.Message):
    __slots__ = ("standings",)
    STANDINGS_FIELD_NUMBER: _ClassVar[int]
    standings: _containers.RepeatedCompositeFieldContainer[Standing]
    def __init__(self, standings: _Optional[_Iterable[_Union[Standing, _Mapping]]] = ...) -> None: ...

class ArrayPort(_message.Message):
    __slots__ = ("members",)
    MEMBERS_FIELD_NUMBER: _ClassVar[int]
    members: _containers.RepeatedScalarFieldContainer[int]
    def __init__(self, members: _Optional[_Iterable[int]] = ...) -> None: ...

class WaveformSettings(_message.Message):
    __slots__ = ("sample_rate", "downlink", "users", "antennas", "beams", "ports", "between", "noiseless", "seed", "level_db", "level_measured")
    SAMPLE_RATE_FIELD_NUMBER: _ClassVar[int]
    DOWNLINK_FIELD_NUMBER: _ClassVar[int]
    USERS_FIELD_NUMBER: _ClassVar[int]
    ANTENNAS_FIELD_NUMBER: _ClassVar[int]
    BEAMS_FIELD_NUMBER: _ClassVar[int]
    PORTS_FIELD_NUMBER: _ClassVar[int]
    BETWEEN_FIELD_NUMBER: _ClassVar[int]
    NOISELESS_FIELD_NUMBER: _ClassVar[int]
    SEED_FIELD_NUMBER: _ClassVar[int]
    LEVEL_DB_FIELD_NUMBER: _ClassVar[int]
    LEVEL_MEASURED_FIELD_NUMBER: _ClassVar[int]
    sample_rate: float
    downlink: bool
    users: _containers.RepeatedScalarFieldContainer[int]
    antennas: _containers.RepeatedScalarFieldContainer[int]
    beams: Beams
    ports: _containers.RepeatedCompositeFieldContainer[ArrayPort]
    between: Between
    noiseless: bool
    seed: int
    level_db: float
    level_measured: bool
    def __init__(self, sample_rate: _Optional[float] = ..., downlink: bool = ..., users: _Optional[_Iterable[int]] = ..., antennas: _Optional[_Iterable[int]] = ..., beams: _Optional[_Union[Beams, str]] = ..., ports: _Optional[_Iterable[_Union[ArrayPort, _Mapping]]] = ..., between: _Optional[_Union[Between, str]] = ..., noiseless: bool = ..., seed: _Optional[int] = ..., level_db: _Optional[float] = ..., level_measured: bool = ...) -> None: ...

class Propagate(_message.Message):
    __slots__ = ("settings", "x", "restart", "serial", "samples_to_follow", "seen_sequence")
    SETTINGS_FIELD_NUMBER: _ClassVar[int]
    X_FIELD_NUMBER: _ClassVar[int]
    RESTART_FIELD_NUMBER: _ClassVar[int]
    SERIAL_FIELD_NUMBER: _ClassVar[int]
    SAMPLES_TO_FOLLOW_FIELD_NUMBER: _ClassVar[int]
    SEEN_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    settings: WaveformSettings
    x: ComplexArray
    restart: bool
    serial: int
    samples_to_follow: int
    seen_sequence: int
    def __init__(self, settings: _Optional[_Union[WaveformSettings, _Mapping]] = ..., x: _Optional[_Union[ComplexArray, _Mapping]] = ..., restart: bool = ..., serial: _Optional[int] = ..., samples_to_follow: _Optional[int] = ..., seen_sequence: _Optional[int] = ...) -> None: ...

class Propagated(_message.Message):
    __slots__ = ("y", "latency", "start_index", "acknowledged_sequence", "warning")
    Y_FIELD_NUMBER: _ClassVar[int]
    LATENCY_FIELD_NUMBER: _ClassVar[int]
    START_INDEX_FIELD_NUMBER: _ClassVar[int]
    ACKNOWLEDGED_SEQUENCE_FIELD_NUMBER: _ClassVar[int]
    WARNING_FIELD_NUMBER: _ClassVar[int]
    y: ComplexArray
    latency: int
    start_index: int
    acknowledged_sequence: int
    warning: str
    def __init__(self, y: _Optional[_Union[ComplexArray, _Mapping]] = ..., latency: _Optional[int] = ..., start_index: _Optional[int] = ..., acknowledged_sequence: _Optional[int] = ..., warning: _Optional[str] = ...) -> None: ...

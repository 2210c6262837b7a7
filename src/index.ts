// The library. Whatever is exported here is kept for good.
export { InputError } from './errors.js';
export { applyEvents } from './models/apply-events.js';
export type { Path } from './models/paths.js';
export { type ComplexMatrix, paper } from './models/double-scattering/paper.js';
export type {
  ChannelEvent,
  Cluster,
  Footprint,
  Link,
  Region,
  Scatterer,
  User,
  World,
  WorldState,
} from './models/world.js';
export { computeMetrics } from './receiver/metrics.js';
export type { Channel, Combiner, MeasureOptions, Metrics } from './receiver/types.js';
export { loadScenario, type ScenarioSource } from './scenario/load.js';
export type { BirthDeathRates, Distribution, Scenario, ScenarioInput } from './scenario/types.js';
export type { Stage } from './stream/stage.js';
export { serve, type ServeOptions } from './server/serve.js';
export type { Server } from './server/server.js';
export { emulate, type EmulateOptions } from './stream/emulate.js';
export { evolve } from './stream/evolve.js';
export type { FrameStream } from './stream/frame-stream.js';
export { measure } from './stream/measure.js';
export { propagate, type PropagateOptions } from './stream/propagate.js';
export type { SampleBlock } from './signal/waveform/types.js';
export { synthesize, synthesizePaths } from './stream/synthesize.js';
export type { ChannelFrame, Frame, PathFrame, SinrSample, StreamInfo } from './stream/types.js';
export type { BitErrorRate } from './jobs/ber-intervals.js';
export type { Estimate } from './statistics.js';
export { sweep, type SweepOptions, type SweepPoint } from './study/sweep.js';
export { replay, type Replay, type ReplayOptions } from './files/replay.js';
export type { Status } from './wire/status.js';

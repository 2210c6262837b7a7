// The library. Whatever is exported here is kept for good.
export { InputError } from './errors.js';
export { applyEvents } from './model/apply-events.js';
export type { ComplexMatrix } from './model/complex-matrix.js';
export * as paper from './model/paper.js';
export type {
  ChannelEvent,
  Cluster,
  Link,
  Region,
  Scatterer,
  User,
  World,
  WorldState,
} from './model/types.js';
export { computeMetrics } from './receiver/metrics.js';
export type { Channel, Combiner, MeasureOptions, Metrics } from './receiver/types.js';
export { loadScenario, type ScenarioSource } from './scenario/load.js';
export type { BirthDeathRates, Distribution, Scenario, ScenarioInput } from './scenario/types.js';
export { serve, type ServeOptions } from './server/serve.js';
export type { Server } from './server/server.js';
export { emulate, type EmulateOptions } from './stream/emulate.js';
export { evolve } from './stream/evolve.js';
export type { FrameStream } from './stream/frame-stream.js';
export { measure } from './stream/measure.js';
export { synthesize } from './stream/synthesize.js';
export type { ChannelFrame, Frame, SinrSample, StreamInfo } from './stream/types.js';
export type { Estimate } from './study/statistics.js';
export { sweep, type SweepOptions, type SweepPoint } from './study/sweep.js';
export { replay, type Replay, type ReplayOptions } from './trace/replay.js';
export type { Status } from './wire/status.js';

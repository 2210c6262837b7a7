// The client, for Node and browsers. Whatever is exported here is kept for good.
export type { Path } from '../../src/models/paths.js';
export { applyEvents } from '../../src/models/apply-events.js';
export type {
  ChannelEvent,
  Cluster,
  Link,
  Region,
  Scatterer,
  User,
  WorldState,
} from '../../src/models/world.js';
export type { Modulation } from '../../src/signal/link/qam.js';
export type {
  Answer,
  ErrorRates,
  LinkBlock,
  LinkOptions,
  LinkSettings,
  Results,
  Score,
  Standing,
} from '../../src/signal/link/types.js';
export type { SampleBlock } from '../../src/signal/waveform/types.js';
export type { SinrSample, StreamInfo } from '../../src/stream/types.js';
export type { DeliveredFrame } from '../../src/wire/frame.js';
export { RefusalError, type Selection, type Topic } from '../../src/wire/request.js';
export type { Status } from '../../src/wire/status.js';
export { type Client, connect, type ConnectionState, type ConnectOptions } from './client.js';
export type { TransmitOptions } from './link.js';
export { ConnectionError } from './socket.js';
export type { LiveWaveformOptions } from './waveform.js';

/** The largest inputs accepted. docs/reference/scenarios.md lists them for users. */
export const LIMITS = {
  antennas: 65_536,
  users: 2048,
  subcarriers: 8192,
  /** Subcarriers × antennas × users: 128 MiB of complex64. */
  channelEntries: 2 ** 24,
  /** Clusters, at the start and in the steady state. */
  clusters: 4096,
  /** Scatterers of one cluster axis or one user, at the start and in the steady state. */
  scatterers: 1024,
  /** The same for a cluster with shared gains. G grows as the square of this, and on a UPA as its fourth power. */
  sharingScatterers: { ula: 256, upa: 64 },
  /** Scatterers and links in the whole world. */
  entities: 1_000_000,
  /** The plane waves by which one cluster reaches the ground of a site. */
  groundRays: 1024,
  /** In all routes together. A scenario with this many still fits in a scenario file. */
  waypoints: 8192,
  /** Sub-paths in one cluster. */
  clusterPaths: 64,
  /** The paths of one frame. */
  paths: 2 ** 20,
  /** The gains of all the paths of one frame: 256 MiB of complex64. */
  pathGains: 2 ** 25,
  /** The steering tables and gains that the ray sum keeps. */
  rayBytes: 2 ** 30,
  eventsPerFrame: 200_000,
  /** Mean lifetimes of a population that may pass between two frames. */
  lifetimesPerFrame: 1000,
  frameIndex: 1e12,
  /** Entries of x, in a link block or in one request. */
  sentSamples: 1e6,
  /** Entries of y in one reply. */
  receivedSamples: 2 ** 22,
  /** A waveform's length within one frame, which the noise's counter must reach. */
  samplesPerFrame: 4e9,
  /** A path's delay with its user's timing offset, in samples of a waveform. */
  delaySamples: 65_536,
  sampleRate: 1e12,
  /** Ports × samples in one block of a waveform, or kept from before it: 1 GiB of complex64. */
  blockEntries: 2 ** 27,
  /** The real or imaginary part of a sample that is sent. The output then stays finite. */
  sampleValue: 1e15,
  /** The arrays in one file or one of its groups, and the cells of one cell array. */
  variables: 10_000,
  cells: 200_000,
  /** What one array may unpack to: this many bytes, or that many times its file's size, which is twice what deflate can reach. */
  unpacked: { bytes: 2 ** 28, ratio: 2064 },
  /** One chunk of an HDF5 array, which must be unpacked in memory. */
  hdf5ChunkBytes: 2 ** 28,
  workers: 256,
  /** Points in a sweep's grid, and trials at each. */
  points: 10_000,
  trials: 1e9,
  scenarioFileBytes: 2 ** 20,
  /** The files of one scenario, which extend one another. */
  scenarioFiles: 16,
  scenarioTokens: 250_000,
  scenarioNesting: 32,
} as const;

/** A user's gain, either way. With path loss, H then stays far inside the range of float32. */
export const MAX_GAIN_DB = 200;

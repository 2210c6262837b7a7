/** The queue's times in milliseconds. Tests shorten them. */
export const TIMING = {
  /** Between two looks for results. */
  poll: 50,
  /** Between two heartbeats, and between two tries after a failure. */
  beat: 500,
  /** How long a worker waits for a sweep of its own build, when there is one of another. */
  grace: 2000,
  /** How long BullMQ's lock on a job outlasts its worker. */
  lock: 4000,
  /** A process counts as dead this long after its last heartbeat. */
  life: 10_000,
  /** How long Redis may take to accept the first connection. */
  connect: 3000,
  /** How long Redis may take to answer, before the connection is made anew. */
  answer: 5000,
  /** How long Redis may refuse or lose all of a sweep's batches, before the sweep gives up. */
  patience: 60_000,
  /** How long a process that stops tries to remove its keys. */
  leave: 500,
  /** The same warning comes at most this often. */
  repeat: 60_000,
};

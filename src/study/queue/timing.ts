/** The queue's times in milliseconds. Tests shorten them. */
export const TIMING = {
  /** Between two looks for batches or results, when the last found none. */
  poll: 50,
  /** Between two signs of life. */
  beat: 500,
  /** How long one who is missing from the roster still counts, in case Redis only lost the roster. */
  grace: 2000,
  /** A batch goes to another worker when its own has been silent for this long. */
  lease: 5000,
  /** Every key expires this long after its owner's last sign of life. */
  life: 10_000,
  /** How long Redis may take to accept the first connection. */
  connect: 3000,
  /** How long Redis may take to answer, before the connection is made anew. */
  answer: 5000,
  /** How long a sweep bears with a Redis that refuses or loses all its batches. */
  patience: 60_000,
  /** How long a process that stops tries to remove its keys. */
  leave: 500,
  /** The same warning comes at most this often. */
  repeat: 60_000,
};

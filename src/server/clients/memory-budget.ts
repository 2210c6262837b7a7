/** A message from this size on needs room before it is made. */
export const LARGE_BYTES = 2 ** 22;
/** For all viewers together, and as much again for the lock-step clients. It fits two of the largest blocks. */
const BUDGET_BYTES = 320 * 2 ** 20;
/** How long a viewer may leave a message unread while others wait for its room. */
const PATIENCE_MS = 10_000;

export interface Reservation {
  /** The message is in the socket. `evict` must end the connection. */
  sending(evict: () => void): void;
  free(): void;
}

interface Claim {
  readonly bytes: number;
  readonly grant: () => void;
  sent?: { readonly at: number; readonly evict: () => void };
}

/** Bounds the large messages that are being made or have not been read. Clients get room in turn. */
export class MemoryBudget {
  private readonly waiting = new Set<Claim>();
  private readonly granted = new Set<Claim>();

  constructor(
    private readonly limitBytes = BUDGET_BYTES,
    private readonly patienceMs = PATIENCE_MS,
  ) {}

  /** The room is freed at the latest when `signal` aborts. */
  take(bytes: number, signal: AbortSignal): Promise<Reservation> {
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const free = (): void => {
        signal.removeEventListener('abort', free);
        if (this.waiting.delete(claim)) reject(signal.reason as Error);
        this.granted.delete(claim);
        this.admit();
      };
      const sending = (evict: () => void): void => {
        claim.sent = { at: performance.now(), evict };
      };
      const claim: Claim = { bytes, grant: () => resolve({ sending, free }) };
      signal.addEventListener('abort', free);
      this.waiting.add(claim);
      this.admit();
    });
  }

  /** If anyone waits, ends the client that has left its message unread for longest, and too long. */
  evictStalled(): void {
    if (this.waiting.size === 0) return;
    const [oldest] = [...this.granted]
      .flatMap(({ sent }) => sent ?? [])
      .sort((a, b) => a.at - b.at);
    if (oldest && performance.now() - oldest.at > this.patienceMs) oldest.evict();
  }

  private admit(): void {
    let used = [...this.granted].reduce((sum, { bytes }) => sum + bytes, 0);
    for (const claim of this.waiting) {
      if (used > 0 && used + claim.bytes > this.limitBytes) return;
      used += claim.bytes;
      this.waiting.delete(claim);
      this.granted.add(claim);
      claim.grant();
    }
  }
}

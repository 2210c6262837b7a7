/** Keeps the executor's window full, and gives the results in the order of the batches. */
export async function* inOrder<Batch, Result>(
  batches: Iterator<Batch>,
  executor: { readonly window: number; run(batch: Batch): Promise<Result> },
  signal?: AbortSignal,
): AsyncGenerator<[Batch, Result]> {
  const running: [Batch, Promise<Result>][] = [];
  let stop = (): void => undefined;
  const onAbort = (): void => stop();
  signal?.addEventListener('abort', onAbort);
  try {
    for (;;) {
      signal?.throwIfAborted();
      for (let next; running.length < executor.window && !(next = batches.next()).done;) {
        const result = executor.run(next.value);
        // It may fail while it still waits its turn.
        result.catch(() => undefined);
        running.push([next.value, result]);
      }
      if (running.length === 0) return;
      const [batch, result] = running.shift()!;
      // A race with one lasting promise would keep every result.
      const values = await new Promise<Result>((resolve, reject) => {
        stop = () => reject(signal!.reason);
        result.then(resolve, reject);
      });
      yield [batch, values];
    }
  } finally {
    signal?.removeEventListener('abort', onAbort);
  }
}

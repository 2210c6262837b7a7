import { type SchedulerAction, type SchedulerLike, Subscription } from 'rxjs';

const MAX_TIMEOUT_MS = 2 ** 31 - 1;

class Action<T> extends Subscription implements SchedulerAction<T> {
  constructor(private readonly work: (this: SchedulerAction<T>, state?: T) => void) {
    super();
  }

  schedule(state?: T, delay = 0): Subscription {
    const run = (): void => this.work(state);
    if (delay > 0) {
      const timer = setTimeout(run, Math.min(delay, MAX_TIMEOUT_MS));
      this.add(() => clearTimeout(timer));
    } else {
      const immediate = setImmediate(run);
      this.add(() => clearImmediate(immediate));
    }
    return this;
  }
}

/**
 * The default scheduler. Unlike RxJS's own, it reads a clock that is never set back, and a delay
 * of 0 lets I/O run without costing a millisecond.
 */
export const monotonicScheduler: SchedulerLike = {
  now: () => performance.now(),
  schedule<T>(work: (this: SchedulerAction<T>, state: T) => void, delay?: number, state?: T) {
    return new Action(work as (this: SchedulerAction<T>, state?: T) => void).schedule(state, delay);
  },
};

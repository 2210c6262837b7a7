import { Counter, Gauge, Histogram, Registry } from 'prom-client';
import type { Status } from '../../wire/status.js';

const LATENESS_BUCKETS = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.5, 1, 10];

/** One server's figures, for Prometheus. */
export class PrometheusMetrics {
  private readonly registry = new Registry();
  private readonly lateness: Histogram;
  private frames = 0;

  constructor(status: () => Status) {
    const registers = [this.registry];
    const gauge = (name: string, help: string, read: () => number): Gauge =>
      new Gauge({
        name,
        help,
        registers,
        collect() {
          this.set(read());
        },
      });
    const counter = (name: string, help: string, read: () => number): Counter =>
      new Counter({
        name,
        help,
        registers,
        collect() {
          this.reset();
          this.inc(read());
        },
      });
    counter('xlchan_frames_total', 'Frames made', () => this.frames);
    counter(
      'xlchan_dropped_frames_total',
      'Frames that slow viewers lost',
      () => status().droppedFrames,
    );
    gauge('xlchan_frames_per_second', 'Frames made lately', () => status().framesPerSecond);
    gauge('xlchan_lag_seconds', 'How late the next frame is', () => status().lagSeconds);
    gauge('xlchan_clients', 'Open connections', () => status().clients);
    gauge('xlchan_lockstep_clients', 'Lock-step places', () => status().lockstepClients.length);
    gauge('process_resident_memory_bytes', 'Resident memory', () => process.memoryUsage.rss());
    this.lateness = new Histogram({
      name: 'xlchan_lateness_seconds',
      help: 'How long after its time each frame was ready, at realtime pace',
      buckets: LATENESS_BUCKETS,
      registers,
    });
  }

  count(latenessSeconds: number | undefined): void {
    this.frames++;
    if (latenessSeconds !== undefined) this.lateness.observe(latenessSeconds);
  }

  text(): Promise<string> {
    return this.registry.metrics();
  }
}

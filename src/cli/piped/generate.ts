// The arrays of an .npz file, in batches of frames.
import { wholeNumber } from '../../errors.js';
import {
  allConstants,
  allSeries,
  type ArraySpec,
  byteSize,
  scenarioText,
} from '../../files/arrays/exported-arrays.js';
import { pathsPerUser } from '../../files/arrays/path-arrays.js';
import { truthAdder } from '../../files/arrays/truth.js';
import { exportContents } from '../../files/types.js';
import { LIMITS } from '../../scenario/limits.js';
import { recycle } from '../../stream/buffer-pool.js';
import { frameStream } from '../../stream/frame-stream.js';
import { type LiveOptions, liveSource } from '../../stream/live-source.js';
import { bytesOf } from '../../wire/bytes.js';
import { scenarioFrom } from '../flags/options.js';
import { type Job, send } from './pipe.js';

/** A batch and the pipe that takes it then stay in the processor's cache. */
const BATCH_BYTES = 2 ** 18;
const REPORT_MS = 100;

interface GenerateJob extends Job, LiveOptions {
  readonly from: number;
  readonly frames: number;
  readonly truth: boolean;
}

export async function generate(job: GenerateJob): Promise<void> {
  const { from, frames, truth } = job;
  wholeNumber('frames', frames, 1, LIMITS.frameIndex);
  const source = liveSource(scenarioFrom(job.scenario, job, 'frames'), job);
  const stream = frameStream(source, { from, frames });
  const specOf = ({ name, element, shape }: ArraySpec): ArraySpec => ({ name, element, shape });
  let contents = { ...exportContents(source, from, frames), truth };
  if (job.paths) {
    // Python may refuse the size of the other arrays, before the long search.
    send({ least: allSeries(contents).map(specOf) });
    let reported = 0;
    const count = await pathsPerUser(source, from, frames, (searched) => {
      if (performance.now() - reported < REPORT_MS) return;
      send({ searched });
      reported = performance.now();
    });
    contents = { ...contents, pathsPerUser: count };
  }
  const [constants, series] = [allConstants(contents), allSeries(contents)];
  send(
    {
      scenario: scenarioText(contents),
      constants: constants.map(specOf),
      series: series.map(specOf),
    },
    ...constants.map(({ values }) => values),
  );
  const sizes = series.map((each) => byteSize({ ...each, shape: each.shape.slice(1) }));
  const batch = Math.ceil(BATCH_BYTES / sizes.reduce((sum, size) => sum + size));
  // All the series lie in one buffer, so that a whole batch takes one write.
  const buffer = new Uint8Array(batch * sizes.reduce((sum, size) => sum + size));
  const addTruth = truth && truthAdder(source);
  let done = 0;
  for await (const frame of stream) {
    const whole = addTruth ? await addTruth(frame) : frame;
    const place = done % batch;
    const count = Math.min(batch, frames - (done++ - place));
    let used = 0;
    series.forEach(({ slice }, i) => {
      buffer.set(bytesOf(slice(whole)), used + place * sizes[i]);
      used += count * sizes[i];
    });
    recycle(frame.H);
    if (place === count - 1) send({ frames: count }, buffer.subarray(0, used));
  }
}

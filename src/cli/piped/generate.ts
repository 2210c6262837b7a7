// The arrays of an .npz file, in batches of frames.
import { wholeNumber } from '../../errors.js';
import { type ArraySpec, byteSize } from '../../files/arrays/array-spec.js';
import { allConstants, allSeries, scenarioText } from '../../files/arrays/exported-arrays.js';
import { exportContents, type ExportContents } from '../../files/types.js';
import { type Destination, exportFrames } from '../../jobs/export.js';
import { LIMITS } from '../../scenario/limits.js';
import { liveSource } from '../../stream/live-source.js';
import { bytesOf } from '../../wire/bytes.js';
import { scenarioFrom } from '../flags/options.js';
import type { Jobs } from './messages.js';
import { send } from './pipe.js';

/** A batch and the pipe that takes it then stay in the processor's cache. */
const BATCH_BYTES = 2 ** 18;
const REPORT_MS = 100;

const specOf = ({ name, element, shape }: ArraySpec): ArraySpec => ({ name, element, shape });

export async function run(job: Jobs['generate']): Promise<void> {
  const { from, frames, truth } = job;
  wholeNumber('frames', frames, 1, LIMITS.frameIndex);
  const source = liveSource(scenarioFrom(job.scenario, job, 'frames'), job);
  // Python may refuse the size of the other arrays, before the long search.
  if (job.paths)
    send({ least: allSeries({ ...exportContents(source, from, frames), truth }).map(specOf) });
  let reported = 0;
  const report = (searched: number): void => {
    if (performance.now() - reported < REPORT_MS) return;
    send({ searched });
    reported = performance.now();
  };
  await exportFrames(source, { ...job, searchPaths: job.paths ? report : undefined }, toPython);
}

function toPython(contents: ExportContents): Destination {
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
  const frameBytes = sizes.reduce((sum, size) => sum + size);
  const batch = Math.ceil(BATCH_BYTES / frameBytes);
  // All the series lie in one buffer, so that a whole batch takes one write.
  const buffer = new Uint8Array(batch * frameBytes);
  let done = 0;
  return {
    write(frame) {
      const place = done % batch;
      const count = Math.min(batch, contents.frames - (done++ - place));
      let used = 0;
      series.forEach(({ slice }, i) => {
        buffer.set(bytesOf(slice(frame)), used + place * sizes[i]);
        used += count * sizes[i];
      });
      if (place === count - 1) send({ frames: count }, buffer.subarray(0, used));
    },
  };
}

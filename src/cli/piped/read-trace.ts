// What is left of a trace that Python's MCAP reader cannot read as it is.
import { InputFile } from '../../files/input-file.js';
import { openTrace } from '../../files/mcap/trace-reader.js';
import { frameStream } from '../../stream/frame-stream.js';
import { deliveryToWire } from '../../wire/frame.js';
import { infoToWire } from '../../wire/info.js';
import { pb } from '../../wire/schema.js';
import { warn } from '../terminal.js';
import type { Jobs } from './messages.js';
import { send } from './pipe.js';

export async function run({ path, range: [start, stop] }: Jobs['read-trace']): Promise<void> {
  const source = await openTrace(new InputFile(path), (line) => warn(`${path}: ${line}`));
  const { info, paths, ranges } = source;
  send({}, pb.TraceHeader.encode({ info: infoToWire(info), paths }).finish());
  const from = ranges.next(start, Infinity);
  const worldAt = source.worldReader();
  for await (const frame of from < stop ? frameStream(source, { from }) : []) {
    const { index } = frame;
    if (index >= stop) break;
    // These are the frames with which a trace stores a world state.
    const stored = !info.evolving || ranges.holding(index)?.first === index;
    const world = stored ? await worldAt(index) : undefined;
    const delivery = { ...frame, world, sequence: 0, dropped: 0, discontinuity: false };
    send({}, pb.Delivery.encode(deliveryToWire(delivery)).finish());
  }
  source.close();
  send({});
}

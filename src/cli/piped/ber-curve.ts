// A BER curve whose detector is in Python.
import { FEW_WORLDS } from '../../jobs/ber-intervals.js';
import { berCurve, type Detector } from '../../jobs/error-rates.js';
import { readComplex } from '../../server/samples/array-checks.js';
import { linkBlock } from '../../signal/link/block.js';
import { checkAxisIsKept, INDEPENDENT } from '../../study/grid.js';
import { deliveryToWire } from '../../wire/frame.js';
import { shapeOf } from '../../wire/link.js';
import { pb } from '../../wire/schema.js';
import { overridesFrom, scenarioFrom } from '../flags/options.js';
import type { Jobs } from './messages.js';
import { receive, send } from './pipe.js';

const inPython: Detector = (frame, link) => {
  const delivery = { ...frame, sequence: 0, dropped: 0, discontinuity: true };
  const message = deliveryToWire({ ...delivery, link: linkBlock(frame, link) });
  send({ trial: frame.index }, pb.Delivery.encode(message).finish());
  return () => {
    const [{ shape }, data] = receive<'estimates'>();
    const symbols = readComplex({ shape, data } as pb.ComplexArray, {
      name: `in trial ${frame.index} at ${link.snrDb} dB, the detector's result`,
      shape: shapeOf(frame.subcarriers, frame.users, link.symbols),
      last: 'symbol',
    });
    return { symbols };
  };
};

export function run(job: Jobs['ber-curve']): void {
  checkAxisIsKept('a BER curve', overridesFrom(job));
  const base = scenarioFrom(job.scenario, job, 'trials', INDEPENDENT);
  const points = berCurve(base, job, {
    detector: job.answers ? inPython : undefined,
    onTrial: (trial) => job.answers || send({ trial }),
    onMore: (more) => send({ more }),
  });
  send({ points, fewWorlds: FEW_WORLDS, estimated: Boolean(base.csi) });
}

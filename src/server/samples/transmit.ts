// A lock-step client's own waveform through one frame's H.
import { distinct, InputError, wholeNumber } from '../../errors.js';
import { selectColumns } from '../../receiver/types.js';
import { LIMITS } from '../../scenario/limits.js';
import type { NarrowbandOptions } from '../../signal/link/block.js';
import { seedOf } from '../../signal/link/settings.js';
import type { StreamInfo } from '../../stream/types.js';
import { arrayToWire, shapeOf } from '../../wire/link.js';
import { maxSamples } from '../../wire/request.js';
import type { pb } from '../../wire/schema.js';
import { channelOf, type SentFrame } from '../clients/frame-queue.js';
import { readComplex } from './array-checks.js';
import type { ReplyMaker } from './reply.js';

/** Checks the request now. y is made by the result, once the socket has room for it. */
export function acceptTransmit(
  request: pb.Transmit,
  sent: SentFrame,
  info: StreamInfo,
): ReplyMaker {
  const whole = channelOf(sent, info);
  const { subcarriers } = whole;
  const { users: chosen, link } = sent.subscription;
  const users = chosen?.size ?? info.users;
  const listed = distinct('antenna', request.antennas, info.antennas);
  const antennas = listed?.size ?? info.antennas;
  if (!request.x) throw new InputError('Transmit needs x');
  const samples = request.x.shape.at(-1) ?? 1;
  const first = request.firstSample ?? sent.samplesSent;
  const x = readComplex(request.x, {
    name: 'x',
    shape: shapeOf(subcarriers, users, samples),
    last: 'sample',
    first,
  });
  wholeNumber(
    'the number of samples in one request',
    samples,
    1,
    maxSamples(subcarriers, antennas, users),
  );
  wholeNumber('the number of samples in one frame', first + samples, 1, LIMITS.samplesPerFrame);
  sent.samplesSent = first + samples;
  const { noiseless } = request;

  const make: ReplyMaker = async (work) => {
    const channel = chosen
      ? { ...whole, users, H: selectColumns(whole.H, 2, info.users, [...chosen]) }
      : whole;
    const options: NarrowbandOptions = {
      noise: noiseless ? undefined : { seed: link?.seed ?? seedOf(info), part: 'waveform' },
      firstSample: first,
      antennas: listed && [...listed],
    };
    const { y, finite } = await work.run({ kind: 'transmit', input: { channel, x, options } });
    if (!finite) throw new InputError('x is so large that y does not fit in float32');
    return { y: arrayToWire(y, shapeOf(subcarriers, antennas, samples)) };
  };
  return Object.assign(make, { bytes: 8 * subcarriers * antennas * samples });
}

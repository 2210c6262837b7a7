// A client's samples and answers, as requests.
import type { Answer } from '../../src/signal/link/types.js';
import { floatsOf } from '../../src/wire/bytes.js';
import type { DeliveredFrame } from '../../src/wire/frame.js';
import { arrayToWire, shapeOf } from '../../src/wire/link.js';
import { maxSamples } from '../../src/wire/request.js';
import type { pb } from '../../src/wire/schema.js';
import { copyColumns } from './columns.js';
import { uint32 } from './subscribe.js';

export interface TransmitOptions {
  /** The antennas to listen on, in this order; all by default. */
  readonly antennas?: readonly number[];
  /** With `false`, y is H·x alone. */
  readonly noise?: boolean;
}

/** How many samples have gone through each frame. The count keys the noise. */
const sent = new WeakMap<DeliveredFrame, number>();

function columnsIn(name: string, values: unknown, parts: 1 | 2, frame: DeliveredFrame): number {
  const kind = parts === 2 ? Float32Array : Uint8Array;
  if (!(values instanceof kind)) throw new TypeError(`${name} must be a ${kind.name}`);
  const perColumn = parts * frame.subcarriers * frame.users;
  if (values.length > 0 && values.length % perColumn === 0) return values.length / perColumn;
  throw new RangeError(
    `${name} has ${values.length} numbers; for ${frame.users} users it needs a multiple of ${perColumn}`,
  );
}

export function submitMessage(
  frame: DeliveredFrame,
  answer: Answer,
  receiver: string,
): pb.Submit.$Properties {
  const { sequence, index, subcarriers, users } = frame;
  const [kind, values, parts] =
    'bits' in answer
      ? (['bits', answer.bits, 1] as const)
      : (['symbols', answer.symbols, 2] as const);
  const shape = shapeOf(subcarriers, users, columnsIn(kind, values, parts, frame));
  return { sequence, index, receiver, [kind]: arrayToWire(values, shape) };
}

/** Sends x in as many requests as the server's limits call for, and joins the answers. */
export async function transmit(
  ask: (request: pb.Transmit.$Properties) => Promise<pb.Reply>,
  frame: DeliveredFrame,
  x: Float32Array,
  { antennas, noise = true }: TransmitOptions,
): Promise<Float32Array> {
  const { sequence, index, subcarriers, users } = frame;
  if (antennas?.length === 0)
    throw new TypeError('antennas cannot be empty; leave it out to get all');
  const listening = antennas?.length ?? frame.antennas;
  const samples = columnsIn('x', x, 2, frame);
  const most = maxSamples(subcarriers, listening, users);
  const first = sent.get(frame) ?? 0;
  const y = new Float32Array(2 * subcarriers * listening * samples);
  sent.set(frame, first + samples);
  try {
    for (let start = 0; start < samples; start += most) {
      const count = Math.min(most, samples - start);
      const piece = new Float32Array(2 * subcarriers * users * count);
      copyColumns(subcarriers * users, count, [x, start], [piece, 0]);
      const reply = await ask({
        sequence,
        index,
        x: arrayToWire(piece, shapeOf(subcarriers, users, count)),
        antennas: antennas?.map((antenna) => uint32('an antenna', antenna, 0)),
        noiseless: !noise,
        firstSample: uint32('the number of samples in one frame', first + start, 0),
      });
      copyColumns(subcarriers * listening, count, [floatsOf(reply.y!.data), 0], [y, start]);
    }
  } catch (error) {
    // A refused waveform takes up no noise.
    if (sent.get(frame) === first + samples) sent.set(frame, first);
    throw error;
  }
  return y;
}

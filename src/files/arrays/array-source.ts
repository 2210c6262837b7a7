import { map } from 'rxjs';
import { messageOf } from '../../errors.js';
import { firstNonFinite } from '../../receiver/finite.js';
import { checkChannel, computeMetrics } from '../../receiver/metrics.js';
import { DEFAULTS } from '../../scenario/defaults.js';
import {
  antennaCount,
  portsPerUser,
  userCount,
  hasUserGains,
  noiseVarianceAt,
  subcarrierCount,
} from '../../scenario/derived.js';
import type { Frame, StreamInfo } from '../../stream/types.js';
import { userPlacement } from '../../world/user-motion.js';
import { FrameRanges } from '../frame-ranges.js';
import type { InputFile } from '../input-file.js';
import { type ReadOptions, withOverrides } from '../read-options.js';
import { matrixPathReader } from '../stored-paths.js';
import type { StoredSource } from '../types.js';
import { axisLayout, type AxisLayout, chooseVariable, parseAxes } from './axes.js';
import { ChannelReader } from './channel-reader.js';
import { Metadata, type StoredRange } from './metadata.js';
import { readNumbers, type Variable } from './variable.js';

/** H from an .npy, .npz or .mat file, with its metrics computed as it is read. */
export async function arraySource(
  file: InputFile,
  variables: readonly Variable[],
  options: ReadOptions,
  close: () => void,
): Promise<StoredSource> {
  const variable = chooseVariable(file, variables, options.variable);
  const metadata = new Metadata(variables.filter((other) => other !== variable));
  const exported = variable.name === 'H' ? await metadata.scenario() : undefined;
  let axes: string[] | undefined = options.axes === undefined ? undefined : parseAxes(options.axes);
  // MATLAB saves our export of one user without its last axis.
  const squeezed =
    exported !== undefined && variable.firstAxisFastest && variable.shape.length === 2;
  if (squeezed && metadata.entries('sinr_mrc') === variable.shape[0])
    axes ??= ['frame', 'antenna', 'user'];
  const arrangement = axisLayout(file, variable, axes);
  const {
    frame: frames,
    subcarrier: subcarriers,
    antenna: antennas,
    user: users,
  } = arrangement.lengths;
  const reading = `${variable.name}, ${variable.description}, as ${arrangement.description}`;
  try {
    checkChannel({ subcarriers, antennas, users, noiseVariance: 1 });
  } catch (error) {
    throw file.error(`reading ${reading}: ${messageOf(error)}; --axes gives another order`);
  }
  const reader = new ChannelReader(await variable.open(), arrangement);
  checkValues(file, variable.name, reader, arrangement);

  const own = exported === undefined ? undefined : await metadata.ranges(frames);
  const ranges = own ?? new FrameRanges<StoredRange>();
  if (!own) ranges.add({ first: 0, end: frames, position: 0 });
  const clusters = own && (await metadata.plane('clusters', frames));
  const times = own && (await metadata.plane('time', frames));
  const storedStep =
    times && Number((readNumbers(times, frames - 1, 1)[0] / (ranges.range[1] - 1)).toPrecision(15));
  // A scenario describes the array only if nobody has cut it down since.
  const fits =
    exported &&
    antennaCount(exported) === antennas &&
    userCount(exported) === users &&
    subcarrierCount(exported) === subcarriers;
  // The array may have been changed, so the scenario cannot give an estimate of it.
  const { csi, ...rest } = exported ?? DEFAULTS;
  const scenario = fits ? rest : undefined;
  const storedNoise =
    options.snrDb === undefined ? await metadata.scalar('noise_variance') : undefined;
  if (storedNoise !== undefined && !(storedNoise >= 1e-100 && storedNoise <= 1e100)) {
    throw file.error(`its noise_variance is ${storedNoise}; give the noise with --snr-db`);
  }
  const stored: StreamInfo = {
    scenario,
    antennas,
    users,
    portsPerUser: scenario ? portsPerUser(scenario) : 1,
    subcarriers,
    positions: await metadata.positions(antennas),
    noiseVariance: storedNoise ?? noiseVarianceAt((exported ?? DEFAULTS).snrDb),
    normalization: scenario?.normalization,
    unequalUsers: false,
    pilotFraction: (exported ?? DEFAULTS).pilotFraction,
    stepSeconds:
      exported?.evolution.stepSeconds ??
      (storedStep && storedStep > 0 && storedStep <= 1e6
        ? storedStep
        : DEFAULTS.evolution.stepSeconds),
    evolving: false,
  };
  const changed = withOverrides(stored, options);
  const info = {
    ...changed,
    unequalUsers: changed.scenario !== undefined && hasUserGains(changed.scenario),
  };
  const { noiseVariance, pilotFraction, stepSeconds } = info;
  const { condition = false } = options;
  const assumed = storedNoise === undefined && options.snrDb === undefined && !exported;
  const { range } = ranges;
  const positionOf = (index: number): number => {
    const { position, first } = ranges.holding(index)!;
    return position + index - first;
  };
  return {
    info,
    condition,
    paths: false,
    range,
    ranges,
    lookahead: 1,
    notes: [
      reading +
        (users > antennas && !options.axes
          ? '; there are more users than antennas, so check whether it needs --axes'
          : ''),
      `noise variance ${Number(noiseVariance.toPrecision(6))}${assumed ? ' (assumed; --snr-db sets it)' : ''}, ` +
        `pilot fraction ${pilotFraction}, ${stepSeconds} s a frame${!exported && !storedStep && options.stepSeconds === undefined ? ' (assumed; --step sets it)' : ''}`,
      ...(scenario && !info.scenario
        ? ['with another step its scenario no longer holds, and is left out']
        : []),
      ...(csi
        ? [
            'its scenario has csi, which needs a trace; the SINR and any beams here are those of a receiver that knows H',
          ]
        : []),
    ],
    nextFrom: (index) => ranges.next(index, range[1]),
    frames: map((index: number): Frame => {
      const position = positionOf(index);
      const channel = {
        antennas,
        users,
        subcarriers,
        H: reader.frame(position),
        noiseVariance,
        pilotFraction,
      };
      const alive = clusters ? readNumbers(clusters, position, 1)[0] >>> 0 : 0;
      return {
        index,
        time: index * stepSeconds,
        ...channel,
        clusters: alive,
        events: [],
        ...(info.scenario && userPlacement(info.scenario, index)(index)),
        ...computeMetrics(channel, { condition }),
      };
    }),
    worldReader: () => async () => undefined,
    pathReader(userIds) {
      const read = (
        index: number,
      ): Pick<Frame, 'H' | 'antennas' | 'users' | 'subcarriers'> | undefined =>
        ranges.holding(index) && {
          antennas,
          users,
          subcarriers,
          H: reader.frame(positionOf(index)),
        };
      return matrixPathReader(file, info, read, userIds);
    },
    check: () => true,
    close,
  };
}

/** Reads the whole array once, so that a bad entry stops the job before it has begun. */
function checkValues(
  file: InputFile,
  name: string,
  reader: ChannelReader,
  { lengths }: AxisLayout,
): void {
  for (let frame = 0; frame < lengths.frame; frame++) {
    const H = reader.frame(frame);
    const at = firstNonFinite(H);
    if (at < 0) continue;
    const row = Math.floor(at / 2 / lengths.user);
    const subcarrier =
      lengths.subcarrier > 1 ? `subcarrier ${Math.floor(row / lengths.antenna)}, ` : '';
    const place = `frame ${frame}, ${subcarrier}antenna ${row % lengths.antenna}, user ${(at >> 1) % lengths.user}`;
    const what = Number.isNaN(H[at]) ? 'NaN' : 'an infinity, or a number too large for float32,';
    throw file.error(
      `${name} holds ${what} at ${place} (counted from 0); replace such entries, with 0 for no signal, or leave those frames out`,
    );
  }
}

import { decibels } from '../../signal/waveform/input-power.js';
import { type Combiner, userMeans } from '../../receiver/types.js';
import type { DeliveredFrame } from '../../wire/frame.js';
import type { ChannelEvent, Side } from '../../models/world.js';

function owner({ side, ownerId }: { side: Side; ownerId: number }): string {
  return `${side === 'user' ? 'user' : 'cluster'} ${ownerId}${side === 'cluster-vertical' ? ' (vertical)' : ''}`;
}

function describe(event: ChannelEvent): string {
  switch (event.type) {
    case 'cluster-born': {
      const { id, region } = event.cluster;
      return `+ cluster ${id} born, over ${region.rows * region.columns} antennas`;
    }
    case 'cluster-died':
      return `- cluster ${event.clusterId} died`;
    case 'scatterer-born':
      return `+ scatterer ${event.scatterer.id} of ${owner(event)} born`;
    case 'scatterer-died':
      return `- scatterer ${event.scattererId} of ${owner(event)} died`;
    case 'link-gained':
      return `+ user ${event.link.userId} sees cluster ${event.link.clusterId}`;
    case 'link-lost':
      return `- user ${event.userId} lost cluster ${event.clusterId}`;
    case 'outage-began':
      return `! user ${event.userId} is in outage`;
    case 'outage-ended':
      return `! user ${event.userId} is served again`;
  }
}

export function eventLine(event: ChannelEvent): string {
  return `${event.time.toFixed(3).padStart(9)} s  ${describe(event)}`;
}

/** Each user's SINR, averaged over subcarriers. */
export function userSinr({ sinr, users }: DeliveredFrame, combiner: Combiner): number[] {
  return userMeans(sinr![combiner], users);
}

/** A frame for a pipe or a file: its events, then its SINRs on one line. */
export function frameLines(frame: DeliveredFrame): string {
  const { index, time, events, dropped } = frame;
  const lines = events.map(eventLine);
  if (dropped > 0) lines.unshift(`(${dropped} frames dropped)`);
  lines.push(
    `${time.toFixed(3).padStart(9)} s  frame ${index}  MMSE SINR, dB: ${userSinr(frame, 'mmse').map(decibels).join(' ')}`,
  );
  return `${lines.join('\n')}\n`;
}

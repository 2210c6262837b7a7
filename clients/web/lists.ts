// The event log and the receivers' scores.
import type { ChannelEvent, Standing } from '../typescript/index.js';
import { byId, make } from './dom.js';

/** In words, and the user that it is about. */
function describe(event: ChannelEvent): [text: string, user?: number] {
  switch (event.type) {
    case 'cluster-born':
      return [`cluster ${event.cluster.id} was born`];
    case 'cluster-died':
      return [`cluster ${event.clusterId} died`];
    case 'scatterer-born':
    case 'scatterer-died': {
      const change = `${event.type === 'scatterer-born' ? 'gained' : 'lost'} a scatterer`;
      const { side, ownerId } = event;
      return side === 'user'
        ? [`user ${ownerId} ${change}`, ownerId]
        : [`cluster ${ownerId} ${change}`];
    }
    case 'link-gained':
      return [
        `user ${event.link.userId} now sees cluster ${event.link.clusterId}`,
        event.link.userId,
      ];
    case 'link-lost':
      return [`user ${event.userId} lost cluster ${event.clusterId}`, event.userId];
    case 'outage-began':
      return [`user ${event.userId} is in an outage`, event.userId];
    case 'outage-ended':
      return [`user ${event.userId} is served again`, event.userId];
  }
}

export function showEvents(
  events: readonly ChannelEvent[],
  chosen: number,
  seconds: (time: number) => string,
): void {
  byId('log').replaceChildren(
    ...events.toReversed().map((event) => {
      const [text, user] = describe(event);
      return make(
        'li',
        user === chosen ? 'chosen' : '',
        make('time', '', seconds(event.time)),
        ` ${text}`,
      );
    }),
  );
}

const COLUMNS = {
  submitted: 'Its own',
  mrc: 'MRC',
  zf: 'ZF',
  mmse: 'MMSE',
  mrc_ls: 'MRC, LS estimate',
  zf_ls: 'ZF, LS estimate',
  mmse_ls: 'MMSE, LS estimate',
} as const;

export function showScores(standings: readonly Standing[], chosen: number): void {
  const section = byId('scores');
  section.hidden = standings.length === 0;
  const rate = (value: number): string =>
    value > 0 ? value.toExponential(2).replace('-', '−') : '0';
  const rows = standings
    .toSorted((a, b) => a.client.localeCompare(b.client) || a.receiver.localeCompare(b.receiver))
    .map(({ client, receiver, settings, userIds, total, seconds, caveat }) => {
      const position = userIds?.indexOf(chosen) ?? chosen;
      const rates = (Object.keys(COLUMNS) as (keyof typeof COLUMNS)[]).map((name) => {
        const { ber } = total[name];
        const own = position < 0 ? '' : make('small', 'chosen', ` ${rate(ber[position])}`);
        return make('td', '', rate(ber.reduce((sum, value) => sum + value) / ber.length), own);
      });
      const labels = [client, receiver, settings.modulation, `${total.frames}`];
      const span = make(
        'td',
        '',
        `${Number(seconds.toPrecision(3))} s`,
        caveat ? make('small', '', ' too little to stand for other worlds') : '',
      );
      span.title = caveat ?? '';
      return make('tr', '', ...labels.map((label) => make('td', '', label)), ...rates, span);
    });
  const titles = [
    'Client',
    'Receiver',
    'Modulation',
    'Frames',
    ...Object.values(COLUMNS),
    'Stream time',
  ];
  section
    .querySelector('table')!
    .replaceChildren(make('tr', '', ...titles.map((title) => make('th', '', title))), ...rows);
}

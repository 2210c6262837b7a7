// The state of the connection and of the server, and the scenario.
import { describeWait } from '../../src/wire/status.js';
import type { Status, StreamInfo } from '../typescript/index.js';
import { byId, setText } from './dom.js';

export function showState(text: string, kind: 'fine' | 'wait' | 'fault'): void {
  setText('state', text);
  byId('state').dataset.kind = kind;
}

export function showStatus(status: Status): void {
  const { paused, ended, behind, framesPerSecond, lagSeconds, clients, droppedFrames, lastIndex } =
    status;
  // A lock-step run that is moving always waits for somebody.
  const wait =
    framesPerSecond === 0 || status.missingClients > 0 ? describeWait(status) : undefined;
  if (ended) showState('End of the trace', 'wait');
  else if (paused) showState('Paused', 'wait');
  else if (wait) showState(wait.replace('w', 'W'), 'wait');
  else if (behind) showState('Behind the clock', 'fault');
  else showState(lastIndex === undefined ? 'Live' : 'Replaying', 'fine');
  setText('rate', `${Math.round(framesPerSecond)} frames/s`);
  setText(
    'lag',
    lagSeconds < 10 ? `${Math.round(1000 * lagSeconds)} ms` : `${Math.round(lagSeconds)} s`,
  );
  setText('drops', `${droppedFrames}`);
  setText('clients', `${clients}`);
}

export function offerScenario({ scenario }: StreamInfo): void {
  const dialog = byId<HTMLDialogElement>('scenario');
  const link = byId<HTMLAnchorElement>('download');
  const text = scenario && `${JSON.stringify(scenario, undefined, 2)}\n`;
  dialog.querySelector('pre')!.textContent =
    text ?? 'This channel came from elsewhere, so it has none.';
  URL.revokeObjectURL(link.href);
  link.hidden = !text;
  if (text) link.href = URL.createObjectURL(new Blob([text], { type: 'application/json' }));
  Object.assign(byId('show-scenario'), { disabled: false, onclick: () => dialog.showModal() });
}

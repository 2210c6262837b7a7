import { byId } from './dom.js';
import { showState } from './header.js';

/** The token that the server takes, which is none for most. It rejects if the server is away. */
export async function obtainToken(): Promise<string | undefined> {
  const fromAddress = /^#token=(.+)$/.exec(location.hash)?.[1];
  if (fromAddress) {
    history.replaceState(null, '', location.pathname);
    sessionStorage.setItem('token', decodeURIComponent(fromAddress));
  }
  for (const form = byId('login'); ; form.hidden = true) {
    const token = sessionStorage.getItem('token') ?? undefined;
    const response = await fetch(`access?${new URLSearchParams(token ? { token } : {})}`, {
      signal: AbortSignal.timeout(5000),
    });
    if (((await response.json()) as { authorized: boolean }).authorized) return token;
    showState(token ? 'That token is wrong' : 'A token is needed', 'fault');
    const input = byId<HTMLInputElement>('token');
    form.hidden = false;
    input.select();
    await new Promise<void>((resolve) => {
      form.onsubmit = (event) => resolve(event.preventDefault());
    });
    sessionStorage.setItem('token', input.value.trim());
  }
}

// H for 64 subcarriers against H for one.
import { generating, race, sized } from './turns.js';

export default async function wideband() {
  const turns = {
    64: generating(sized('256x32', { wideband: {} })),
    one: generating(sized('256x32')),
  };
  return (await race('subcarriers at 256x32', turns))('one', 64) < 16;
}

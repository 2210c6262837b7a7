// A site against the plain model with as many links, and its search for links as the area grows.
import { Subject } from 'rxjs';
import { evolve, loadScenario } from 'xlchan';
import { computing, generating, race, rateOf, sized } from './turns.js';

/** A square site of the default footprints, on which a user has this many links on average. */
function siteWithLinks(clusters, links) {
  const side = 24.5 * (Math.sqrt((Math.PI * clusters) / links) - 2);
  return { site: { area: { xM: [5, 5 + side], yM: [-side / 2, side / 2] } } };
}

const SITE = siteWithLinks(20, 4);
const MOST_GROWTH = 2;

/** The worlds alone, and the mean number of links of a user in the turns so far. */
function evolving(scenario) {
  const ticks$ = new Subject();
  let [index, links] = [0, 0];
  ticks$
    .pipe(evolve(scenario))
    .subscribe((world) => (links += world.links.length / world.users.length));
  const turn = async () => {
    const rate = await rateOf(() => ticks$.next(index++));
    turn.note = `${(links / index).toFixed(2)} links for each user`;
    return rate * scenario.users.count;
  };
  return turn;
}

async function against(title, size, set, measure = computing) {
  const plain = sized(size, set);
  const site = sized(size, {
    ...set,
    ...siteWithLinks(plain.clusters.count, plain.users.visibleClusters),
  });
  const ratio = await race(`${size}, ${title}`, { plain: measure(plain), site: measure(site) }, 11);
  return ratio('site', 'plain');
}

export default async function site() {
  const [trials, upa] = [{ 'evolution.axis': 'independent' }, { 'array.type': 'upa' }];
  await race(
    'links in trials',
    {
      plain: evolving(sized('256x32', trials)),
      site: evolving(sized('256x32', { ...trials, ...SITE })),
    },
    5,
    'users',
  );
  const onUla = [
    await against('ULA', '256x32', {}),
    await against('ULA', '1024x128', {}),
    await against('ULA, independent', '256x32', trials),
  ];
  await against('ULA, H alone', '256x32', {}, generating);
  const onUpa = [
    await against('UPA', '256x32', upa),
    await against('UPA, independent', '256x32', { ...upa, ...trials }),
  ];

  const inSight = { ...SITE, lineOfSight: {} };
  await race(
    '256x32, a site with a direct ray',
    {
      isotropic: computing(sized('256x32', inSight)),
      'path loss': computing(sized('256x32', { ...inSight, 'site.pathLoss': {} })),
      'sector pattern': computing(sized('256x32', { ...inSight, 'array.pattern': 'sector' })),
    },
    7,
  );

  // Users and clusters keep their density, so a search through all clusters would cost each user 64 times as much.
  const grown = (times) =>
    evolving(
      loadScenario({
        ...siteWithLinks(64 * times, 4),
        users: { count: 24 * times },
        clusters: { count: 64 * times },
      }),
    );
  const growth = await race(
    'links on a growing site',
    {
      '24 users, 64 clusters': grown(1),
      '192 users, 512 clusters': grown(8),
      '1536 users, 4096 clusters': grown(64),
    },
    7,
    'users',
  );
  return (
    Math.min(...onUla) >= 0.5 &&
    Math.min(...onUpa) >= 1 &&
    growth('24 users, 64 clusters', '1536 users, 4096 clusters') <= MOST_GROWTH
  );
}

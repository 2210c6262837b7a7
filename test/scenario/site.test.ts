import { mkdirSync, writeFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { loadScenario, sweep } from '../../src/index.js';
import { coverageWarning } from '../../src/scenario/coverage.js';
import { storedScenario } from '../../src/scenario/load.js';
import { scratch, xlchan } from '../support/cli.js';
import { worldsOf } from '../support/frames.js';
import { expectMean, range } from '../support/stats.js';
import { FULL_SITE } from '../support/frames.js';

it('fills in a site, widens its area to hold the routes, and counts their users', () => {
  const routes = [
    [
      [1, 0],
      [80, -40, 2],
    ],
    [[9, 9]],
  ];
  const scenario = loadScenario({ site: { routes, footprintM: 10 }, lineOfSight: 'on' });
  expect(scenario.site).toMatchObject({ area: { xM: [1, 80], yM: [-40, 25] }, edgeM: 5, rays: 31 });
  expect([scenario.users.count, scenario.lineOfSight]).toEqual([2, { kFactorDb: 10 }]);
});

it.each(['semi-urban', FULL_SITE])('a resolved site resolves to itself (%#)', (source) => {
  const scenario = loadScenario(source);
  expect(loadScenario(JSON.parse(JSON.stringify(scenario)))).toEqual(scenario);
});

it.each([
  [{ 'users.sees': [[0]] }, 'users.sees cannot be used on a site'],
  [{ 'clusters.gains': 'shared' }, 'clusters.gains cannot be used on a site'],
  [{ 'lineOfSight.pathLoss': {} }, 'with a site, it is called "site.pathLoss"'],
  [{ 'site.positions': [[9, 0]], 'site.routes': [[[9, 0]]] }, 'cannot be used with site.positions'],
  [{ 'site.footprintM': 10 }, 'make site.edgeM at most that'],
  [
    {
      'site.routes': [
        [
          [9, 0],
          [-1, 0],
        ],
      ],
    },
    'site.routes.0.1 has x = -1',
  ],
  [{ 'site.routes': [[9, 0]] }, 'site.routes.0.0 must be a list of 2 to 3'],
  [{ 'site.routes': [[[9, 0]]], 'users.count': 2 }, 'site.routes lists 1'],
  [{ 'site.routes': Array(3).fill(Array(3000).fill([9, 0])) }, '9000 waypoints; the limit is 8192'],
  [{ 'users.antennas': 100, 'users.polarization': 'cross' }, '3200 ports'],
  [{ 'users.antennas': 2, 'csi.pilots': 16 }, "the number of the users' ports, which is 32"],
  [{ 'array.elements': 40_000, 'array.polarization': 'cross' }, '80000 antennas'],
  [{ 'site.rays': 1024, 'clusters.scatterers': 1000, 'clusters.count': 400 }, 'bytes of rays'],
])('refuses a site with %j', (set, message) => {
  expect(() => loadScenario('semi-urban', set)).toThrow(message);
});

it.each([
  ['array.pattern', 'sector'],
  ['array.polarization', 'cross'],
  ['users.polarization', 'cross'],
  ['users.antennas', 2],
  ['clusters.xprDb', 8],
  ['clusters.list', [{ footprint: { xM: 9, yM: 0 } }]],
])('%s needs a site, and works with the one that the error advises', (key, value) => {
  expect(() => loadScenario('live', { [key]: value })).toThrow('set the key site to on');
  expect(loadScenario('live', { [key]: value, site: 'on' }).site.footprintM).toBe(24.5);
});

it('warns of thin coverage, with the least counts that end the warning', async () => {
  const thin = { site: 'on', 'clusters.count': 20, 'birthDeath.clusters.birthRate': 200 };
  const warning = (set) => coverageWarning(loadScenario('paper-dynamic', { ...thin, ...set }));
  const advice = /chance of 7\.9%.* clusters.count to 21 and birthDeath.clusters.birthRate to 368$/;
  const flags = Object.entries(thin).flatMap((setting) => ['--set', setting.join('=')]);
  const { stderr } = await xlchan('run', 'paper-dynamic', ...flags, '--frames', 1);
  expect(stderr.split('\n')[0]).toMatch(advice);
  const fixed = { 'clusters.count': 21, 'birthDeath.clusters.birthRate': 368 };
  expect([warning(fixed), coverageWarning(loadScenario('semi-urban'))]).toEqual([
    undefined,
    undefined,
  ]);
  expect(warning({ ...fixed, 'clusters.count': 20 })).toContain('1.1%');
});

describe('a site whose clusters nobody counted', () => {
  const WIDE = { 'site.area': { xM: [5, 150], yM: [-60, 60] } };

  it.each([
    [{ site: 'on' }, {}, 21],
    [{ site: { footprintM: 200 } }, {}, 20],
    [{}, WIDE, 78],
    [{}, { ...WIDE, 'clusters.count': 20 }, 20],
    ['semi-urban', {}, 40],
  ])('%j with %j has %i', (source, set, count) => {
    expect(loadScenario(source, set).clusters.count).toBe(count);
  });

  it.each(['paper-static', 'live', 'semi-urban'])(
    'leaves under 1% of users in outage on %s',
    (name) => {
      const scenario = loadScenario(name, { ...WIDE, 'evolution.axis': 'independent' });
      const outages = worldsOf(scenario, range(400)).map(
        ({ links }) => 1 - new Set(links.map(({ userId }) => userId)).size / 16,
      );
      expectMean(outages, 0.0097);
      expect(coverageWarning(scenario)).toBeUndefined();
    },
  );

  it('is refused if they would pass the limit, and the advice works', () => {
    const vast = { 'site.footprintM': 0.5 };
    expect(() => loadScenario({}, vast)).toThrow(/needs \d+ clusters .* state clusters.count/);
    expect(loadScenario({}, { ...vast, 'clusters.count': 50 }).clusters.count).toBe(50);
  });
});

describe('routes from a CSV file', () => {
  const ROUTES = [
    [
      [10, -2.5],
      [1200.25, 0, 1.5],
    ],
    [[7.125, 3]],
  ];
  const read = (content) => {
    const path = scratch()('r.csv');
    writeFileSync(path, content);
    return loadScenario({ site: { routes: path } }).site.routes;
  };
  const CLEAN = 'user,x,y,z\n0,10,-2.5,\n1,7.125,3,\n0,1200.25,0,1.5\n';

  it.each([
    ['clean', CLEAN],
    ['no header', '0,10,-2.5\n1,7.125,3\n0,1200.25,0,1.5'],
    ['from Excel', `\ufeffsep=,\r\n${CLEAN.replaceAll('\n', ',,\r\n')},,,,\r\n`],
    ['UTF-16 with tabs', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['decimal commas', CLEAN.replaceAll(',', ';').replaceAll('.', ',')],
    ['grouped', 'user;x;y;z\n0;10;-2,5\n1;7,125;3\n0;1.200,25;0;1,5'],
    ['decimal commas and no header', '0;10;-2,5\n1;7,125;3\n0;1200,25;0;1,5'],
    ['quoted decimal commas', 'user,x,y,z\n0,10,"-2,5"\n1,"7,125",3\n0,"1200,25",0,"1,5"'],
    ['a title and empty rows', `Routes, 2026\n\n${CLEAN.replaceAll('\n', '\n\n')}`],
    [
      'from pandas',
      ',Y (m),User ID,x_m,Height [m],note\n0,−2.5,0,10,,"a, b"\n1,3,1.0,7.125\n2,0,0,1200.25,1.5',
    ],
    ['from NumPy', '# user x y z\n0e0  1.0e+01 -2.5\n 1 7.125 3\n0 1200.25 0 1.5\n'],
  ])('reads one that is %s', (_, content) => expect(read(content)).toEqual(ROUTES));

  it.each([
    'x,y\n10,1.5\n12,4\n',
    'x;y\n10;1,5\n12;4\n',
    'x\ty\r\n10\t1.5\r\n12\t4\r\n',
    '# x y\n10 1.5\n12 4\n',
    'The rover\n\nY (m);X (m)\n1,5;10\n\n4;12\n',
    ',x,y,z,note,rssi,id\n0,10,1.5,,start,-70.5,7\n1,12,4,,,-70.5,7\n',
  ])("reads %j as one user's route", (content) =>
    expect(read(content)).toEqual([
      [
        [10, 1.5],
        [12, 4],
      ],
    ]),
  );

  it.each([
    ['', 'no table was found'],
    ['user,x,y\n', 'there are no waypoints'],
    ['user,x,y\n1,5,0', 'user 0 has no waypoint'],
    ['user,x,y\n0,5,0\n,6,0', ':3: user is empty'],
    ['user,x,y\n0.5,5,0', ':2: the user must be a whole number'],
    ['user,x,y\n0,5,n/a', ':2: y is "n/a", which is not a number'],
    ['user,x,y\n0,0,1', ':2: x is 0, but users stand in front of the array'],
    ['user,x,y\n0,"1,234",0', ':2: x is "1,234", which could be read in two ways'],
    ['user;x;y\n0;1.234;0,5', ':2: x is "1.234", which could be read in two ways'],
    ['user,x,y\n0,5,5,2', ':2: the row has 4 cells, but the header has 3'],
    ['user,x (km),y\n0,5,5', ':1: the column "x (km)" must be in metres'],
    ['user,x,y,Time (s)\n0,5,5,0', 'routes are walked at users.speedMps'],
    ['id,x,y\n0,5,5\n1,6,6', 'column 1, "id", might tell users apart'],
    ['x,y,who\n5,5,a\n6,6,a\n7,7,b', 'column 3, "who", might tell users apart'],
    ['x,y\n5,5\n,6', ':3: x is empty; each row needs x and y'],
    ['x,y\n5,5\n#DIV/0!,6', ':3: x is "#DIV/0!", which is not a number'],
    ['user;x;y\n0;5;5\n#N/A;6;6', ':3: user is "#N/A", which is not a number'],
    ['x,y,t\n5,5,0', 'routes are walked at users.speedMps'],
    ['user,lat,lon\n0,5,5', ':1: this is neither a waypoint nor a header'],
    ['PK\x03\x04\x14\0\0', 'save the sheet as CSV'],
    [
      range(8193)
        .map(() => '0,5,5\n')
        .join(''),
      'the limit is 8192',
    ],
  ])('names the fault in another (%#)', (content, message) => {
    expect(() => read(content)).toThrow(message);
  });

  it('is found beside its scenario, which then holds the points and prints as a file that loads', async () => {
    const at = scratch();
    mkdirSync(at('in'));
    const digits = (n) => -(1 + n / 8192) * 1e-5 * Math.PI;
    const rows = range(8192).map((n) => `${n % 2048},${5 - digits(n)},${digits(n)},${digits(n)}`);
    writeFileSync(at('in/r.csv'), rows.join('\n'));
    writeFileSync(at('in/s.yaml'), 'site: {routes: r.csv}');
    for (const format of [[], ['--json']]) {
      writeFileSync(at('out'), (await xlchan('scenario', at('in/s.yaml'), ...format)).stdout);
      expect(loadScenario(at('out')).site.routes[2047][3][1]).toBe(digits(8191));
    }
  });

  it("is never opened for a stored scenario, and keeps its name in a sweep's results", async () => {
    const path = scratch()('r.csv');
    writeFileSync(path, '0,9,0\n');
    expect(() => storedScenario({ site: { routes: path } })).toThrow('site.routes must be a list');
    const [{ values }] = await sweep('semi-urban', {
      vary: { 'site.routes': [path] },
      trials: 2,
      workers: 1,
    });
    expect(values).toEqual({ 'site.routes': path });
  });
});

import { worldsOf } from '../../models/double-scattering/model.js';
import { paper } from '../../models/double-scattering/paper.js';
import type { World } from '../../models/world.js';
import { arrayStepM } from '../../scenario/derived.js';
import { loadScenario } from '../../scenario/load.js';
import type { Scenario } from '../../scenario/types.js';
import { type Estimate, exactly, Moments, ratioOf } from '../../statistics.js';
import { grid } from '../grid.js';
import { PANEL_SIZE, svgOf } from '../plot.js';
import type { Claim } from './claims.js';
import type { Figure } from './figure.js';

const STEPS = 20;
const RUNS = 200;

/** Table 4's survival probability and mean births for one step. */
const PRINTED = {
  'quasi-static': { scatterers: [0.9885, 0.1147], clusters: [0.9954, 0.046] },
  dynamic: { scatterers: [0.9716, 0.1422], clusters: [0.9817, 0.2287] },
};
const CASES = ['quasi-static', 'dynamic'] as const;
const KINDS = ['scatterers', 'clusters'] as const;

function scenarioOf(name: string, seed: number): Scenario {
  return loadScenario(`paper-${name}`, { seed, 'evolution.axis': 'array', 'users.count': 1 });
}

function run(scenario: Scenario): World[] {
  const worldAt = worldsOf(scenario);
  return Array.from({ length: STEPS + 1 }, (_, step) => worldAt(step));
}

/** Births and deaths in a run, of each kind. */
function turnover(name: string, firstSeed: number): Estimate[] {
  const moments = new Moments();
  for (let i = 0; i < RUNS; i++) {
    const events = run(scenarioOf(name, (firstSeed + i) % 2 ** 53)).flatMap(
      (world) => world.events,
    );
    moments.add(
      Float64Array.from(
        KINDS,
        (kind) => events.filter(({ type }) => type.startsWith(kind.slice(0, -1))).length,
      ),
    );
  }
  return moments.estimates();
}

/** The last seed's, which every reading asks for. */
let counted: { seed: number; turnovers: Estimate[][] } | undefined;

function derivedValues(): Claim['checks'] {
  return CASES.flatMap((name) =>
    KINDS.flatMap((kind) => {
      const scenario = scenarioOf(name, 1);
      return [paper.survivalProbability, paper.meanBirths].map((formula, i) => {
        const ours = formula(scenario.birthDeath[kind]!, arrayStepM(scenario, kind));
        return [
          `${name} ${kind}, ${i === 0 ? 'survival' : 'births'}`,
          () => exactly(ours - PRINTED[name][kind][i]),
        ] as const;
      });
    }),
  );
}

export const figure7: Figure = {
  number: 7,
  method: `Table 4 on the array axis, for ${STEPS} steps. The plot has three runs; the claim on rates is from ${RUNS}. The taper plays no part.`,
  setups: [],
  async draw(_, seed) {
    const rows = grid({ run: [1, 2, 3], scenario: CASES }).flatMap((labels) => {
      const worlds = run(scenarioOf(labels.scenario, (seed + labels.run - 1) % 2 ** 53));
      const ids = [...new Set(worlds.flatMap(({ clusters }) => clusters.map(({ id }) => id)))];
      return worlds.flatMap(({ index, clusters }) =>
        clusters.map(({ id, scatterers }) => ({
          ...labels,
          step: index,
          cluster: ids.indexOf(id),
          scatterers: scatterers.length,
        })),
      );
    });
    const svg = await svgOf(
      'Figure 7: birth and death of clusters and scatterers',
      'Each circle is a cluster that is alive at that step.',
      {
        data: { values: rows },
        facet: {
          row: { field: 'run', title: 'Run', header: { labelAngle: 0 } },
          column: {
            field: 'scenario',
            sort: CASES,
            title: null,
            header: { labelFontSize: 12, labelFontWeight: 'bold' },
          },
        },
        spec: {
          width: PANEL_SIZE.width,
          height: 1.2 * PANEL_SIZE.height,
          mark: { type: 'circle', opacity: 1, size: 60 },
          encoding: {
            x: {
              field: 'step',
              type: 'ordinal',
              title: 'Step',
              axis: { labelAngle: 0, labelOverlap: true },
            },
            y: {
              field: 'cluster',
              type: 'ordinal',
              title: 'Cluster, in order of birth',
              sort: 'descending',
              axis: { labelOverlap: true },
            },
            color: {
              field: 'scatterers',
              type: 'quantitative',
              title: 'Scatterers alive',
              scale: { scheme: 'viridis' },
            },
          },
        },
      },
    );
    return { svg, rows };
  },
  claims(_, __, seed) {
    if (counted?.seed !== seed)
      counted = { seed, turnovers: CASES.map((name, i) => turnover(name, seed + i * RUNS)) };
    const [slow, fast] = counted.turnovers;
    return [
      {
        says: "Table 4's survival probabilities and mean births follow from its rates.",
        quantity: 'Ours less the printed value, which takes c as 3·10⁸ m/s',
        unit: '',
        range: [-5e-4, 5e-4],
        checks: derivedValues(),
      },
      {
        says: 'Births and deaths are much rarer in the quasi-static scenario.',
        quantity: 'Their number in the dynamic scenario over that in the quasi-static',
        unit: '',
        range: [1.5, Infinity],
        checks: KINDS.map((kind, i) => [kind, () => ratioOf(fast[i], slow[i])]),
      },
    ];
  },
};

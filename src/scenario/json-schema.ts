// The scenario's keys for editors. It covers each key alone, and not the checks that span several.
import * as z from 'zod';
import { DEFAULTS, OPTIONAL_DEFAULTS } from './defaults.js';
import { forms, DISTRIBUTIONS } from './fields.js';
import { isMapping, type Mapping, valueAt } from './issues.js';
import { PRESETS } from './presets.js';
import { SWITCHES } from './resolve.js';
import { schema } from './schema.js';

function convert(type: z.ZodType): Mapping {
  const json: Mapping = z.toJSONSchema(type, {
    target: 'draft-7',
    io: 'input',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      // Whatever has no default is reported when the file is read.
      delete jsonSchema.required;
      const form = forms.get(zodSchema);
      if (!form) return;
      for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
      Object.assign(jsonSchema, Array.isArray(form) ? { anyOf: form.map(convert) } : form);
    },
  });
  delete json.$schema;
  return json;
}

function annotate(json: Mapping, path: string[]): Mapping {
  const properties =
    isMapping(json.properties) &&
    Object.entries(json.properties).map(([key, part]) => [
      key,
      annotate(part as Mapping, [...path, key]),
    ]);
  const usual = valueAt({ ...DEFAULTS, ...OPTIONAL_DEFAULTS }, path);
  const isSection = isMapping(usual) && !DISTRIBUTIONS.some((kind) => kind in usual);
  const annotated = {
    ...json,
    ...(properties && { properties: Object.fromEntries(properties) }),
    default: isSection ? undefined : usual,
  };
  const optional = SWITCHES.some((key) => key.join() === path.join());
  return optional
    ? { anyOf: [annotated, { enum: ['off', false, null, ...(isSection ? ['on', true] : [])] }] }
    : annotated;
}

export function jsonSchema(): Mapping {
  const json = annotate(convert(schema), []);
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'An xlchan scenario',
    ...json,
    properties: {
      $schema: { type: 'string' },
      extends: { type: 'string', examples: [...PRESETS.keys()] },
      ...(json.properties as Mapping),
    },
  };
}

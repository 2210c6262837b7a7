// The scenario's keys for editors. It covers each key alone, and not the checks that span several.
import * as z from 'zod';
import { forms } from './fields.js';
import { isMapping, type Mapping } from './issues.js';
import { ALL_KEYS, ROOT } from './keys.js';
import { PRESETS } from './presets.js';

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
  const key = ALL_KEYS.get(path.join('.'));
  const annotated = {
    ...json,
    ...(properties && { properties: Object.fromEntries(properties) }),
    default: key?.default,
  };
  return key?.switchable
    ? { anyOf: [annotated, { enum: ['off', false, null, ...(key.keys ? ['on', true] : [])] }] }
    : annotated;
}

export function jsonSchema(): Mapping {
  const json = annotate(convert(ROOT.field), []);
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

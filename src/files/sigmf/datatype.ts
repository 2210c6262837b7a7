// SigMF's names for the types of samples, which raw recordings go by too.
import { isNumberType, type Plane } from '../arrays/variable.js';
import type { StoredSignal } from '../signals/stored-signal.js';

export const DATATYPE_EXAMPLES = 'such as cf32_le or ci16_le';

export interface Datatype extends Pick<StoredSignal, 'description' | 'zero' | 'fullScale'> {
  readonly numbers: Pick<Plane, 'type' | 'bigEndian' | 'parts'>;
}

/** Undefined for a name that is not one of them. */
export function datatypeOf(name: string): Datatype | undefined {
  const [, field, kind, bits, order] = /^([cr])([fiu])(8|16|32|64)(_le|_be)?$/.exec(name) ?? [];
  const type = `${kind}${Number(bits) / 8}`;
  if (!isNumberType(type) || type === 'f2' || (!order && bits !== '8')) return undefined;
  const fullScale = kind === 'f' ? 1 : 2 ** (Number(bits) - 1);
  return {
    numbers: { type, bigEndian: order === '_be', parts: field === 'c' ? 2 : 1 },
    description: kind === 'f' ? name : `${name}, full scale being 1`,
    zero: kind === 'u' ? fullScale : 0,
    fullScale,
  };
}

// Our data has the field names of its messages, so it encodes as it is. This is the way back.

/** These lists are absent from our data when they are empty, and these other fields when they are not set. */
const OPTIONAL_LISTS = new Set([
  'subPathDelaysSeconds',
  'positionM',
  'userIds',
  'subcarrierIds',
  'evm',
]);
const OPTIONAL_FIELDS = new Set(['caveat', 'estimated', 'readOnlyViewers']);

/** A decoded message as a plain object. protobufjs's Long, which the generated types hide, becomes a number. */
export function plain<T>(message: unknown): T {
  if (typeof message !== 'object') return message as T;
  if (Array.isArray(message)) return message.map(plain) as T;
  if ('toNumber' in message!) return Number(message) as T;
  const object: Record<string, unknown> = {};
  // The fields that were not sent have their defaults on the prototype.
  for (const name in message) {
    const value: unknown = message[name as never];
    if (value === null || name.startsWith('$') || (!value && OPTIONAL_FIELDS.has(name))) continue;
    if ((value as unknown[]).length === 0 && OPTIONAL_LISTS.has(name)) continue;
    object[name] = plain(value);
  }
  return object as T;
}

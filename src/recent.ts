/** Keeps the values that were asked for last. */
export class Recent<K, V> {
  private readonly values = new Map<K, V>();

  constructor(private readonly capacity: number) {}

  get(key: K, make: () => V | undefined): V | undefined {
    const { values } = this;
    const value = values.get(key) ?? make();
    if (value === undefined) return undefined;
    values.delete(key);
    values.set(key, value);
    if (values.size > this.capacity) values.delete(values.keys().next().value!);
    return value;
  }

  delete(key: K): void {
    this.values.delete(key);
  }
}

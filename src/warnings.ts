export type Warn = (line: string) => void;

export interface WarningOptions {
  /** Hears each warning. By default they become process warnings. */
  readonly warn?: (line: string) => void;
}

export function warnerOf({ warn }: WarningOptions): Warn {
  return warn ?? ((line) => process.emitWarning(line, 'XlchanWarning'));
}

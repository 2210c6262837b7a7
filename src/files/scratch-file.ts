import { closeSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputFile } from './input-file.js';
import { randomName, unfinished } from './unfinished.js';

/** A temporary file that is written, then read, and goes when it is closed. */
export class ScratchFile {
  private readonly path = join(tmpdir(), `xlchan-${randomName()}`);
  readonly descriptor = openSync(this.path, 'wx+', 0o600);
  private reader: InputFile | undefined;

  constructor() {
    unfinished.add(this);
    // Without a name it goes however the process ends, but Windows keeps the name of an open file.
    if (process.platform !== 'win32') this.remove();
  }

  /** `name` stands for it in messages. */
  readAs(name: string): InputFile {
    return (this.reader = new InputFile(name, this.descriptor));
  }

  close(): void {
    if (this.reader) this.reader.close();
    else closeSync(this.descriptor);
    this.remove();
  }

  private remove(): void {
    rmSync(this.path, { force: true });
    unfinished.delete(this);
  }
}

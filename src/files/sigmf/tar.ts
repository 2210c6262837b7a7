// The members of a tar archive, which are read where they lie.
import { Header, type HeaderData } from 'tar/header';
import { Pax } from 'tar/pax';
import type { InputFile } from '../input-file.js';
import { TAR_BLOCK } from './containers.js';
import { MAX_MEMBERS, type Member, memberAt } from './members.js';

export function tarMembers(file: InputFile): Map<string, Member> {
  const members = new Map<string, Member>();
  let extended: HeaderData | undefined;
  for (let position = 0, count = 0; position < file.size; count++) {
    if (count > MAX_MEMBERS) throw file.error(`it has more than ${MAX_MEMBERS} members`);
    const { nullBlock, cksumValid, type, path = '', size = 0 } = headerAt(file, position, extended);
    if (nullBlock) break;
    if (!cksumValid || !(size >= 0))
      throw file.error(`this is not a SigMF archive, or it is damaged at byte ${position}`);
    position += TAR_BLOCK;
    file.require(position + size);
    const text = (): string => file.read(position, Math.min(size, 2 ** 16)).toString();
    if (type === 'ExtendedHeader') extended = Pax.parse(text());
    else if (type === 'NextFileHasLongPath') extended = { path: text().replace(/\0.*/s, '') };
    else extended = undefined;
    if (type === 'File') members.set(path, memberAt(file, position, size));
    position += Math.ceil(size / TAR_BLOCK) * TAR_BLOCK;
  }
  return members;
}

function headerAt(file: InputFile, position: number, extended?: HeaderData): Header {
  const block = file.read(position, TAR_BLOCK);
  try {
    return new Header(block, 0, extended);
  } catch {
    return new Header();
  }
}

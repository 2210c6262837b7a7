// From the bytes of a YAML or JSON file to a document that remembers its line numbers.
import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  parseDocument,
  Parser,
  visit,
  type YAMLError,
} from 'yaml';
import { InputError, messageOf } from '../errors.js';
import { type KeyPath, quoted } from './issues.js';
import { LIMITS } from './limits.js';

export interface Parsed {
  readonly document: unknown;
  /** The line of the deepest key of `path` that the text has. */
  lineOf(path: KeyPath): number | undefined;
  /** Whether the text has this key with nothing after it, not even `null`. */
  isBlank(path: KeyPath): boolean;
}

/** The parser takes hundreds of bytes for each token, so these limits are checked before it runs. */
function checkShape(text: string, place: (line?: number) => string): void {
  const parser = new Parser();
  const tokens: string[] = [];
  const refuse = (offset: number, why: string): never => {
    throw new InputError(`${place(text.slice(0, offset).split('\n').length)}: ${why}`);
  };
  for (const token of new Lexer().lex(text)) if (tokens.push(token) > LIMITS.scenarioTokens) break;
  const tooMany = tokens.length > LIMITS.scenarioTokens;
  for (const token of tooMany ? tokens.slice(0, 1000) : tokens) {
    void [...parser.next(token)];
    if (parser.stack.length > LIMITS.scenarioNesting)
      refuse(
        parser.offset,
        `the text is nested too deeply; the limit is ${LIMITS.scenarioNesting} levels`,
      );
  }
  if (tooMany)
    throw new InputError(
      `${place()}: the text has too many YAML tokens; the limit is ${LIMITS.scenarioTokens}`,
    );
}

/** Parses YAML, of which JSON is a part. `place` names a line for an error message. */
export function parseYaml(raw: string, place: (line?: number) => string): Parsed {
  // Text pasted from a web page or a word processor brings no-break spaces and curly quotes.
  const text = raw
    .replace(/\r\n?/g, '\n')
    .replace(/\u00a0/g, ' ')
    .replace(/[“”]/g, '"')
    .replace(/[‘’]/g, "'");
  if (text.includes('\0')) throw new InputError(`${place()}: this is not YAML or JSON text`);
  checkShape(text, place);
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const parsed = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
    logLevel: 'error',
  });
  const [error] = [...parsed.errors, ...parsed.warnings];
  if (error) throw new InputError(`${place(lineAt(error.pos[0]))}: ${explain(error)}`);

  visit(parsed, {
    Map(_, node) {
      const refuse = (offset: number | undefined, why: string): never => {
        throw new InputError(`${place(lineAt(offset ?? 0))}: ${why}`);
      };
      const seen = new Set<string>();
      for (const { key } of node.items) {
        if (!isScalar(key)) return refuse(node.range?.[0], 'a key must be a plain name');
        const name = String(key.value);
        if (seen.has(name))
          refuse(key.range?.[0], `repeated key ${quoted(name)}; keep one of them`);
        seen.add(name);
      }
    },
  });

  let document: unknown;
  try {
    document = parsed.toJS({ maxAliasCount: 100 });
  } catch (cause) {
    throw new InputError(`${place()}: ${messageOf(cause)}`);
  }
  return {
    document,
    lineOf(path) {
      let node: unknown = parsed.contents;
      let line: number | undefined;
      for (const name of path) {
        if (isSeq(node)) {
          node = node.items[Number(name)];
          if (isNode(node)) line = lineAt(node.range?.[0] ?? 0);
          continue;
        }
        if (!isMap(node)) break;
        const pair = node.items.find(({ key }) => isScalar(key) && String(key.value) === name);
        if (!isScalar(pair?.key)) break;
        line = lineAt(pair.key.range?.[0] ?? 0);
        node = pair.value;
      }
      return line;
    },
    isBlank(path) {
      const node = parsed.getIn(path, true);
      return isScalar(node) && node.value === null && node.source === '';
    },
  };
}

function explain(error: YAMLError): string {
  if (error.code === 'TAB_AS_INDENT') return 'a tab is used for indentation; use spaces';
  if (error.code === 'MULTIPLE_DOCS')
    return 'a second document starts here; keep one scenario a file';

  return `not valid YAML or JSON: ${error.message.slice(0, 200)}`;
}

// Regular expressions, on an engine whose time is linear in the text.
import { RE2JS } from 're2js';
import { messageOf, QueryError } from '../errors';
import { remembering } from './remembering';

const FLAGS: Readonly<Record<string, number>> = {
  i: RE2JS.CASE_INSENSITIVE,
  m: RE2JS.MULTILINE,
  s: RE2JS.DOTALL,
  x: 0,
};
const PIECE = /\\u[0-9a-fA-F]{4}|\\[^]|\[\^?\]?(?:\\[^]|[^\]\\])*\]|#[^\n]*|\s/g;
const NEEDS_BACKTRACKING = /\(\?<?[=!]|\(\?>|\\[1-9k]|[*+?}]\+|\{\d{4,}|,\d{4,}\}/;

const withCodePoints = (piece: string): string =>
  piece.replace(/\\u([0-9a-fA-F]{4})|\\[^]/g, (escape, code?: string) => (code ? `\\x{${code}}` : escape));

/** Takes the modifiers, a slash and the pattern. An invalid pattern gives nothing, as the service gives undefined. */
const compile = remembering((key): RE2JS | undefined => {
  const [modifiers, pattern] = [key.slice(0, key.indexOf('/')), key.slice(key.indexOf('/') + 1)];
  const source = pattern.replace(PIECE, (piece) =>
    modifiers.includes('x') && /^[#\s]/.test(piece) ? '' : withCodePoints(piece),
  );
  try {
    return RE2JS.compile(
      source,
      [...modifiers].reduce((flags, modifier) => flags | FLAGS[modifier], 0),
    );
  } catch (error) {
    if (!NEEDS_BACKTRACKING.test(pattern)) return undefined;
    throw new QueryError(
      `The pattern ${JSON.stringify(pattern)} cannot be matched in linear time: look-around, back-references and counts over 1,000 are not supported (${messageOf(error)}).`,
    );
  }
});

const expressionOf = (pattern: string, modifiers: string): RE2JS | undefined =>
  /^[imsx]*$/.test(modifiers) ? compile(`${modifiers}/${pattern}`) : undefined;

export function regexMatch(text: string, pattern: string, modifiers = ''): number | null {
  const expression = expressionOf(pattern, modifiers);
  return expression ? Number(expression.matcher(text).find()) : null;
}

function extract(most: number, text: string, pattern: string, modifiers = '', group = 0): string[] | undefined {
  const expression = expressionOf(pattern, modifiers);
  if (!expression || !Number.isInteger(group) || group < 0 || group > expression.groupCount()) return undefined;
  const matcher = expression.matcher(text);
  const found: (string | null)[] = [];
  while (found.length < most && matcher.find()) found.push(matcher.group(group));
  return found.filter((match) => match !== null);
}

type Arguments = [text: string, pattern: string, modifiers?: string, group?: number];

export const regexExtract = (...args: Arguments): string | null => extract(1, ...args)?.[0] ?? null;
export const regexExtractAll = (...args: Arguments): string | null =>
  JSON.stringify(extract(Infinity, ...args)) ?? null;

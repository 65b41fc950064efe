const STRING_OR_GAP = /("(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*')|(?:\s|--.*)+/g;

/** Without its line comments, which would swallow the rest. */
export const onOneLine = (query: string): string =>
  query.replace(STRING_OR_GAP, (_, text?: string) => text ?? ' ').trim();

/** Whether it ends with a semicolon that is in no string. */
export const isTerminated = (query: string): boolean => /^[^"']*;\s*$/.test(query.replace(STRING_OR_GAP, ' '));

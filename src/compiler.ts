// `cosmolite/compiler`: everything that needs neither Node nor SQLite.
export type { Options, UserFunctions } from './compile/options';
export { translate, translateMapped, type MappedTranslation, type Translation } from './compile/translate';
export { QueryError, UsageError, type Span } from './errors';
export type { Json } from './json';
export type { Note, NoteKind } from './notes';
export type { Mapping } from './sql/format';
export type { Dialect } from './syntax/ast';

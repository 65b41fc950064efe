export * from './compiler';
export { DataError } from './errors';
export type { ReadOptions } from './input/read';
export { registerHelpers } from './runtime/helpers';
export type { IndexInfo } from './store/indexes';
export type { LoadOptions, LoadReport } from './store/load';
export { open, type OpenOptions, type Store } from './store/store';
export { queryFiles, queryFilesText } from './stream/query-files';
export type { FileOptions } from './stream/split-query';

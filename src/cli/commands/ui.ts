import type { Action } from '../flags';
export const run: Action = () => Promise.resolve();

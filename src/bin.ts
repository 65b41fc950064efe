#!/usr/bin/env node
// The `cosmolite` command. Compiling takes longer than a small query does, so it runs the bundle of src/cli/main.ts
// from the bytecode that the build kept. Another version of Node rejects that, and compiles as usual.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'cli.bundle.js');
export const cacheFile = `${filename}.cache`;

export const script = new Script(`(function (exports, require, __dirname) {${readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: existsSync(cacheFile) ? readFileSync(cacheFile) : undefined,
});

(script.runInThisContext() as (exports: object, load: NodeJS.Require, folder: string) => void)({}, require, __dirname);

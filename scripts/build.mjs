// Builds dist/: the grammars, then the TypeScript.
import { execFileSync } from 'node:child_process';
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);
const run = (tool, ...args) => execFileSync(process.execPath, [require.resolve(tool), ...args], { stdio: 'inherit' });

rmSync('dist', { recursive: true, force: true });
mkdirSync('src/syntax/generated', { recursive: true });
for (const grammar of ['cosmos', 'iothub', 'iothub-route', 'entity']) {
  const file = `src/syntax/generated/${grammar}.ts`;
  run('nearley/bin/nearleyc.js', `grammar/${grammar}.ne`, '--quiet', '--out', file);
  // Nearley types a rule's symbols as any[], which the builders' tuples do not accept.
  writeFileSync(file, `// @ts-nocheck\n${readFileSync(file, 'utf8')}`);
}
run('typescript/bin/tsc', '-p', '.');
chmodSync('dist/cli/main.js', 0o755);

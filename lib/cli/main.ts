#!/usr/bin/env node
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { EntityError } from '../core/errors.js';
import { dialectNamed, DIALECTS } from './dialects.js';
import { attempt, existing, importSuffixFor, write } from './files.js';
import { namesOf } from './names.js';
import { plan } from './plan.js';
import { readReply, type SavedReply } from './read-reply.js';
import { Refusal, refuse } from './refusal.js';
import { quote } from './source.js';
import { modulesOf, writeEs5Manager, writeEs5Model } from './write-es5.js';
import { writeManager, writeModel } from './write-model.js';
import { writeSpec } from './write-spec.js';

const HELP = `Usage: angularjs-entity-pool generate <name> [options]

Writes a model, a manager and a spec for an entity such as book or book-review.

  --from <file>     a saved JSON reply to infer the fields from; - for standard input
  --url <url>       the URL of the collection (default: /api/<names>)
  --out <folder>    where to write (default: the current folder)
  --key <field>     the id's name in the reply; several with commas (default: detected)
  --rows <path>     the dotted path of the reply's array of records (default: detected)
  --dialect <name>  ${Object.keys(DIALECTS).join(', ')}
  --js              write JavaScript rather than TypeScript
  --es5             write ES5 scripts that use the global EntityPool
  --dry-run         print the files and write nothing
  --force           replace files that exist
  -h, --help        print this
  -v, --version     print the version`;

function readArguments() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const options = {
    ...{ from: text, url: text, out: text, key: text, rows: text, dialect: text },
    ...{ js: flag, es5: flag, 'dry-run': flag, force: flag },
    help: { ...flag, short: 'h' },
    version: { ...flag, short: 'v' },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(`${(error as Error).message.split('. ')[0]}. See --help.`);
  }
}

async function replyFrom(from: string | undefined, key = ['id']): Promise<SavedReply> {
  if (from === '-') return readReply(await buffer(process.stdin), 'The input');
  if (from !== undefined) {
    const bytes = attempt(`read ${from}`, () => readFileSync(from));
    return readReply(bytes, from);
  }
  return {
    body: { ...Object.fromEntries(key.map((name) => [name, 1])), name: 'Example' },
    headers: '',
    bigIntegers: false,
  };
}

async function main(): Promise<void> {
  const { values: flags, positionals } = readArguments();
  const [command, name, ...extra] = positionals;
  if (flags.version) {
    return console.log(JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8')).version);
  }
  if (flags.help || command === 'help') return console.log(HELP);
  if (command !== 'generate') refuse(command ? `There is no command ${quote(command)}. See --help.` : HELP);
  if (name === undefined || extra.length) refuse('Give one name, as in: generate book. See --help.');

  const { out = '.', es5 = false, force = false, url, rows } = flags;
  const js = es5 || !!flags.js;
  const key = flags.key?.split(',').map((field) => field.trim());
  const names = namesOf(name);
  if (es5 && names.type === 'EntityPool') refuse('The generated code needs the name EntityPool itself.');
  const dialect = flags.dialect === undefined ? undefined : dialectNamed(flags.dialect);
  if (flags.from === undefined && (rows || dialect === 'jsonApi'))
    refuse('That option needs a reply: add --from.');
  const importSuffix = js ? '.js' : importSuffixFor(out);
  const made = plan(await replyFrom(flags.from, key), {
    names,
    url,
    key,
    rows,
    dialect,
    typed: !js,
    es5,
    importSuffix,
  });

  const [model, manager] = es5 ? [writeEs5Model, writeEs5Manager] : [writeModel, writeManager];
  const files = Object.entries({ '': model, '-manager': manager, '.spec': writeSpec }).map(
    ([part, render]) => ({
      path: join(out, `${names.file}${part}.${js ? 'js' : 'ts'}`),
      text: `${render(made)}\n`,
    }),
  );
  const taken = force ? [] : existing(files).map(({ path }) => path);
  const inTheWay = `These exist already, and only --force replaces them: ${taken.join(', ')}`;
  if (flags['dry-run']) {
    console.log(files.map(({ path, text }) => `// ${path}\n${text}`).join('\n'));
    if (taken.length) console.error(inTheWay);
  } else {
    if (taken.length) refuse(`Nothing was written. ${inTheWay}`);
    write(files, force);
    for (const { path } of files) console.log(`Wrote ${path}`);
    console.log(
      es5
        ? `Add '${modulesOf(names).manager}' to your module's dependencies, and inject '${names.service}'.`
        : `Register the manager in your module: .service('${names.service}', ${names.type}Manager)`,
    );
  }
  for (const note of made.notes) console.error(`Note: ${note}`);
}

main().catch((error: unknown) => {
  if (!(error instanceof Refusal) && !(error instanceof EntityError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
});

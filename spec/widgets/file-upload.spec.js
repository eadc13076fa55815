import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { editsField } from './support/journeys.js';
import { useStage } from './support/stage.js';

describe('ng-file-upload', () => {
  const stage = useStage({ modules: ['ngFileUpload'], files: ['ng-file-upload/dist/ng-file-upload.js'] });
  let folder;

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'covers-'));
    writeFileSync(join(folder, 'mine.txt'), 'bytes');
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  // A browser's file dialog is out of a driver's reach, so the driver hands the file to the input.
  editsField(stage, {
    html: `
      <input type="file" ngf-select ng-model="row.cover">
      <output>{{ row.cover.name ? row.cover.name + ': bytes' : row.cover }}</output>`,
    shown: 'output',
    edit: async (tab) => (await tab.page.$('main input')).uploadFile(join(folder, 'mine.txt')),
    field: 'cover',
    first: [null, ''],
    mine: ['mine.txt: bytes', 'mine.txt: bytes'],
    theirs: ['theirs.txt', 'theirs.txt'],
  });
});

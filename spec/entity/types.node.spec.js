import { resolve } from 'node:path';
import ts from 'typescript';

describe('the types of models', () => {
  it('accept what is right and refuse what is wrong', () => {
    const file = resolve('spec/support/types.ts');
    const program = ts.createProgram([file], {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.NodeNext,
      strict: true,
      noImplicitOverride: true,
      skipLibCheck: true,
      types: [],
      paths: { 'angularjs-entity-pool': [resolve('lib/index.ts')] },
    });
    const diagnostics = ts.getPreEmitDiagnostics(program, program.getSourceFile(file));
    expect(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({}))).toBe('');
  });
});

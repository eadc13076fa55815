// Joins the declarations that an entry point needs into one file, so that no internal type is published.
import { dirname, resolve, sep } from 'node:path';
import ts from 'typescript';

/** An entry other than `core` imports what the core exports, so that an app sees one `Entity`. */
export function joinDeclarations(entry, core = entry) {
  const program = ts.createProgram([entry, core], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  const folder = resolve(dirname(core)) + sep;
  const sources = program.getSourceFiles().filter(({ fileName }) => resolve(fileName).startsWith(folder));
  const targetOf = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const exportsOf = (file) =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));

  const isCore = entry === core;
  const namesInCore = new Map(isCore ? [] : exportsOf(core).map((each) => [targetOf(each), each.name]));
  const statements = new Set(
    isCore ? sources.flatMap((source) => source.statements.filter(ts.isGlobalScopeAugmentation)) : [],
  );
  const symbols = new Map();
  const imports = new Set();

  function addImport(name, local, path) {
    imports.add(`import type { ${name === local ? name : `${name} as ${local}`} } from '${path}';`);
  }

  function include(symbol) {
    const specifier = symbol.declarations?.find(ts.isImportSpecifier);
    const path = specifier?.parent.parent.parent.moduleSpecifier.text;
    if (path && !path.startsWith('.')) {
      return addImport((specifier.propertyName ?? specifier.name).text, symbol.name, path);
    }
    const target = targetOf(symbol);
    if (namesInCore.has(target)) return addImport(namesInCore.get(target), target.name, './index.js');

    for (const declaration of target.declarations ?? []) {
      const statement = ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration;
      if (!sources.includes(statement.parent)) continue;
      if ((symbols.get(target.name) ?? target) !== target) {
        throw new Error(`The public API uses two things called ${target.name}. Rename one.`);
      }
      symbols.set(target.name, target);
      if (statements.has(statement)) continue;
      statements.add(statement);
      visit(statement);
    }
  }

  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) include(symbol);
    ts.forEachChild(node, visit);
  }

  const values = [];
  const types = [];
  for (const symbol of exportsOf(entry)) {
    include(symbol);
    const { name } = targetOf(symbol);
    // A class may be exported as a type alone.
    const list = symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration) ? types : values;
    list.push(name === symbol.name ? name : `${name} as ${symbol.name}`);
  }
  const listOf = (keyword, names) => `${keyword} {\n${names.map((name) => `    ${name},\n`).join('')}};`;

  const parts = [
    // An app that targets ES5 has no `Symbol` of its own.
    isCore ? '/// <reference lib="es2015.symbol" />' : [...imports].join('\n'),
    ...[...statements].map(textOf),
    listOf('export', values),
    listOf('export type', types),
  ];
  return `${parts.join('\n\n')}\n`;
}

function textOf(statement) {
  return (
    statement
      .getFullText()
      .trim()
      .replace(/^export /gm, '')
      .replace(/import\("\.[^"]*"\)\./g, '')
      // The ES5 target refuses `#private`. Any private member keeps a lookalike from passing for the class.
      .replace(/^( +)#private;/m, `$1private '#${statement.name?.text}';`)
  );
}

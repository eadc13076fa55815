// Rewrites declarations in the syntax of TypeScript 3.9, for the compilers before 4.7.
import ts from 'typescript';

export function forOldCompilers(text) {
  const source = ts.createSourceFile('index.d.ts', text, ts.ScriptTarget.Latest, true);
  const dollarNames = [...new Set(text.match(/(?<=^ +(get |readonly )?)\$\w+/gm))];

  /** The old spelling of a node, or `undefined` where it has no syntax of its own that is too new. */
  function respell(node) {
    // "Any name that begins with $" becomes the list of those that the library has.
    if (ts.isTemplateLiteralTypeNode(node)) {
      return node.getText() === '`$${string}`'
        ? dollarNames.map((name) => `'${name}'`).join(' | ')
        : 'string';
    }
    if (ts.isNamedTupleMember(node)) {
      return `${node.dotDotDotToken ? '...' : ''}${rewrite(node.type)}${node.questionToken ? '?' : ''}`;
    }
    if (ts.isTypeReferenceNode(node) && node.typeName.getText() === 'NoInfer') {
      return rewrite(node.typeArguments[0]);
    }
    // `abstract new () => T`, and `const`, `in` or `out` before a type parameter.
    const isNewModifier =
      ts.isModifier(node) &&
      (ts.isConstructorTypeNode(node.parent) || ts.isTypeParameterDeclaration(node.parent));
    return isNewModifier ? '' : undefined;
  }

  function rewrite(node) {
    const respelt = respell(node);
    if (respelt !== undefined) return text.slice(node.pos, node.getStart()) + respelt;
    let result = '';
    let position = node.pos;
    ts.forEachChild(node, (child) => {
      result += text.slice(position, child.pos) + rewrite(child);
      position = child.end;
    });
    return result + text.slice(position, node.end);
  }

  return rewrite(source);
}

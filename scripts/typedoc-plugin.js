// Adjusts TypeDoc for the reference that `npm run docs` builds, and makes it refuse a public member with no doc comment.
import { readFileSync } from 'node:fs';
import { Application, Converter, makeRecursiveVisitor, ReflectionKind as Kind, TypeScript } from 'typedoc';

const { internalModule } = JSON.parse(readFileSync('typedoc.json', 'utf8'));

/** Listeners with a higher number run first, and TypeDoc's own have 0. */
const LAST = -100;

const NEEDS_COMMENT = [
  ...[Kind.Class, Kind.Interface, Kind.TypeAlias, Kind.Variable, Kind.Function],
  ...[Kind.Property, Kind.Method, Kind.Accessor],
];

/** `Partial<Dialect>` turns methods into properties, for which TypeDoc does not look at a method's comment. */
function keepMethodComment(context, member) {
  if (member.comment || !member.kindOf(Kind.Property)) return;
  const method = context.getSymbolFromReflection(member)?.declarations?.find(TypeScript.isMethodSignature);
  if (method) member.comment = context.getSignatureComment(method);
}

/** typedoc-plugin-missing-exports also adds the types that only private and `@internal` members mention. */
function dropUnusedTypes({ project }) {
  const supporting = project.getReflectionsByKind(Kind.Module).filter(({ name }) => name === internalModule);
  const used = new Set();
  const follow = makeRecursiveVisitor({
    reference: ({ reflection }) => reflection && use(reflection),
    reflection: ({ declaration }) => use(declaration),
  });

  function use(member) {
    if (supporting.includes(member) || used.has(member)) return;
    used.add(member);
    member.type?.visit(follow);
    member.traverse(use);
  }
  use(project);
  for (const module of supporting) {
    const unused = module.children.filter((type) => !used.has(type));
    const dropped = unused.length === module.children.length ? [module] : unused;
    for (const member of dropped) project.removeReflection(member);
  }
}

/** In `xsrf: { cookie, header }`, the comment on `xsrf` speaks for both. The members of `field` need their own. */
const isInUnnamedType = ({ parent }) =>
  parent.kindOf(Kind.TypeLiteral) && !parent.parent.kindOf(Kind.Variable);

function isDocumented(member) {
  const signatures = member.signatures ?? [member.getSignature ?? member.type?.declaration?.signatures?.[0]];
  return member.hasComment() || signatures.every((signature) => signature?.hasComment());
}

export function load(app) {
  app.converter.on(Converter.EVENT_CREATE_DECLARATION, keepMethodComment);
  app.converter.on(Converter.EVENT_RESOLVE_BEGIN, dropUnusedTypes, LAST);
  app.on(Application.EVENT_VALIDATE_PROJECT, (project) => {
    for (const member of Object.values(project.reflections)) {
      if (!member.kindOf(NEEDS_COMMENT) || isInUnnamedType(member) || isDocumented(member)) continue;
      app.logger.error(`${member.getFriendlyFullName()} is public, and has no doc comment.`);
    }
  });
}

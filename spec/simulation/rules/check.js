/** A guarantee that did not hold. `rule` names its kind, which shrinking keeps. */
export class Broken extends Error {
  constructor(rule, message) {
    super(message);
    this.rule = rule;
  }
}

/** `describe` is a function, since nearly every check passes and a message costs more than the check. */
export function check(holds, rule, describe) {
  if (!holds) throw new Broken(rule, describe());
}

export const nameOf = (tab, object) =>
  `${tab.name}'s ${tab.drafts.has(object) ? 'draft of ' : ''}#${object.id ?? object.code}`;

/** Whether an object stands for a record that the server has, as far as the tab knows. */
export const isSaved = (object) => object.$loaded && !object.$new && !object.$deleted;

/** What names a record for all its life, with an id or without. */
export function codeOf(tab, object) {
  const { code, id } = tab.sharedOf(object);
  return code ?? tab.world.server.pasts.get(id).revisions[0].code;
}

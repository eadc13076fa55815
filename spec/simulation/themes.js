/**
 * Parts of the library that are hard to reach by chance: the settings that each needs, and the actions that test it.
 * In a calm history the user works on one book in one tab, and each request is answered at once.
 */
export const THEMES = {
  deletesAcrossTabs: {
    settings: { tabs: 2, crossTab: true, offline: false, embeds: 'both', replies: 'whole', inOrder: true },
    actions: ['typeAndSave', 'delete', 'customWrite', 'anotherDeletes', 'push', 'hearOtherTab'],
  },
  storeAcrossTabs: {
    settings: {
      tabs: 2,
      crossTab: true,
      offline: true,
      version: true,
      patch: true,
      replies: 'part',
      conditional: false,
    },
    actions: ['anotherTypes', 'typeAndSave', 'typeAndPut', 'reopenOffline'],
    isCalm: true,
  },
  queue: {
    settings: { tabs: 1, offline: true },
    actions: ['outage', 'create', 'typeAndSave', 'editRowsAndSave', 'loseReply', 'reopen'],
  },
  closingTabs: {
    settings: { offline: true },
    actions: ['create', 'typeAndSave', 'delete', 'serve', 'reopen', 'hang', 'freeze', 'wait'],
  },
  brokenStore: {
    settings: { offline: true },
    actions: ['create', 'typeAndSave', 'outage', 'fillStore', 'deleteStore', 'wait'],
  },
  absentFields: {
    settings: { tabs: 1 },
    actions: ['anotherTogglesNote', 'savePassword', 'reload', 'typeAndSave', 'query', 'answer'],
  },
  batches: {
    settings: { tabs: 1, offline: false },
    actions: ['type', 'editRows', 'create', 'saveAll', 'refuseRow', 'serve', 'query'],
  },
  lateReads: {
    settings: { tabs: 1, offline: false, inOrder: true },
    actions: ['query', 'reload', 'get', 'typeAndSave', 'anotherTypes', 'delete', 'answer'],
  },
  missedAnswers: {
    settings: { tabs: 2, offline: true, slowTabs: true },
    actions: ['editRowsAndSave', 'create', 'loseRequest', 'hearOtherTab', 'wait', 'answer'],
  },
  laterVersions: {
    settings: {
      tabs: 1,
      offline: false,
      version: true,
      summaries: true,
      patch: false,
      conditional: false,
      inOrder: true,
    },
    actions: ['anotherTypes', 'query', 'typeAndSave'],
  },
  overtakenTags: {
    settings: { tabs: 1, offline: false, version: true, conditional: true, pushes: 'whole', inOrder: true },
    actions: ['anotherTypes', 'push', 'typeAndSave', 'answer'],
  },
  lateLists: {
    settings: { tabs: 1, offline: false, inOrder: true, paged: false, pushes: false },
    actions: ['query', 'anotherCreates', 'invalidate', 'create', 'answer'],
  },
  shiftingPages: {
    settings: { tabs: 1, offline: false, inOrder: true, paged: true, pushes: false, replies: 'whole' },
    actions: ['list', 'more', 'delete', 'create'],
  },
  crossingReplies: {
    settings: { tabs: 1, offline: false, version: false, inOrder: false, pushes: false, replies: 'whole' },
    actions: ['typeAndSave', 'reload', 'anotherTypes', 'serve', 'answer'],
  },
  echoes: {
    settings: { tabs: 1, offline: false, pushes: 'whole' },
    actions: ['create', 'typeAndSave', 'typeBack', 'anotherTypes', 'serve', 'push', 'query'],
  },
  versionedParts: {
    settings: { tabs: 1, offline: false, version: true, pushes: 'part', replies: 'part' },
    actions: ['typeAndSave', 'typeAndPut', 'anotherTypes', 'serve', 'push', 'reload'],
  },
  nestedRows: {
    settings: { tabs: 1 },
    actions: ['editRows', 'editRowsAndSave', 'anotherEditsRows', 'draft', 'reload', 'serve'],
  },
  relations: {
    settings: { tabs: 1, offline: false },
    actions: [
      'relate',
      'relateAndSave',
      'anotherRelates',
      'reloadInverse',
      'listByAuthor',
      'create',
      'delete',
    ],
  },
};

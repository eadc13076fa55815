/** Parts of the library that are hard to reach by chance: the settings that each needs, and the actions that test it. */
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
  },
  queue: {
    settings: { tabs: 1, offline: true },
    actions: ['outage', 'create', 'typeAndSave', 'editRowsAndSave', 'loseReply', 'reopen'],
  },
  lateReads: {
    settings: { tabs: 1, offline: false, inOrder: true },
    actions: ['query', 'reload', 'get', 'typeAndSave', 'anotherTypes', 'delete', 'answer'],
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

// What generated code imports, when it runs in the page.
module.exports = globalThis.library;

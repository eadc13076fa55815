import { runInContext } from 'node:vm';
import { JSDOM, VirtualConsole } from 'jsdom';

/** A page that has run these scripts. Whatever one of them throws, or logs as an error, fails the spec. */
export function openWindow(scripts, html = '') {
  const virtualConsole = new VirtualConsole().on('jsdomError', fail).on('error', fail);
  const page = new JSDOM(`<!doctype html>${html}`, { runScripts: 'outside-only', virtualConsole });
  try {
    for (const script of scripts) runInContext(script, page.getInternalVMContext());
  } catch (error) {
    // Jasmine cannot report an error of another realm.
    throw new Error(`A script of the page threw ${error}`);
  }
  return page.window;
}

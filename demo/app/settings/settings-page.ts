import type { IComponentOptions } from 'angular';
import { shown } from '../shell/shown';
import type { Settings, SettingsManager } from './settings';
import template from './settings-page.html';

class SettingsPage {
  static $inject = ['settings'];
  readonly settings: Settings;

  constructor(manager: SettingsManager) {
    this.settings = manager.one();
  }

  get status(): string {
    if (this.settings.$saving) return 'Saving…';
    return this.settings.$dirty ? 'Unsaved changes' : 'Saved';
  }

  save(): void {
    this.settings.$save().catch(shown);
  }

  retry(): void {
    this.settings.$reload().catch(shown);
  }
}

export const settingsPage: IComponentOptions = { controller: SettingsPage, template };

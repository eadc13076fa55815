import { Entity, SingletonManager, type Problems } from 'angularjs-entity-pool';

export class Settings extends Entity {
  /** A book with no more copies than this is marked on the stock page. */
  declare lowStock: number;
  declare supplier: string;

  override validate(): Problems {
    const isCount = Number.isInteger(this.lowStock) && this.lowStock >= 0;
    return { lowStock: !isCount && 'Use a whole number.', supplier: !this.supplier && 'Name a supplier.' };
  }
}

/** The shop has one set of settings, so there is no id: `one()` reads the `url`, and `$save()` writes to it. */
export class SettingsManager extends SingletonManager<Settings> {
  readonly model = Settings;
  readonly url = '/api/settings';
  override patch = true;
  override conditional = true;
}

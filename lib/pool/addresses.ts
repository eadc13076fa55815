import { isId, keyOf, newToken, sameId, type Id, type Key } from '../core/ids.js';
import { own } from '../core/json.js';
import { WeakValueMap } from '../core/weak-value-map.js';
import type { Row } from '../entity/arrival.js';
import { savedValue } from '../entity/edits.js';
import { stateOf } from '../entity/drafts.js';
import type { Entity } from '../entity/entity.js';

interface AddressesNeeds {
  /** The pooled or deleted record that has, or had, this key. */
  find(key: Key): Entity | undefined;
  addUnloaded(id: Id, values: Record<string, Id>): Entity;
  name(entity: Entity, token: string): void;
}

/**
 * Finds records by their address: the value of the manager's `urlKey`, such as a login. An address that no record is
 * known to have gets a stand-in, which is pooled under a token until data with that address shows its id.
 */
export class Addresses {
  private readonly named = new WeakValueMap<Key, Entity>();

  constructor(
    /** The property that holds an address. */
    readonly name: string,
    private readonly needs: AddressesNeeds,
  ) {}

  /** The address that the server has for a record. */
  of(entity: Entity): Id | undefined {
    const value = savedValue(entity, this.name);
    return isId(value) ? value : undefined;
  }

  /** The record that an address named last, even if it has another by now. */
  lastNamed(address: Id): Entity | undefined {
    const entity = this.named.get(keyOf(address));
    return entity && this.needs.find(stateOf(entity).life.key!);
  }

  /** The record that has this address, or else a stand-in for it. */
  resolve(address: Id): Entity {
    const known = this.lastNamed(address);
    if (known && sameId(this.of(known), address)) return known;
    const token = newToken();
    const standIn = this.needs.addUnloaded(token, { [this.name]: address });
    this.needs.name(standIn, token);
    this.named.set(keyOf(address), standIn);
    return standIn;
  }

  /** The stand-in that a row turns out to be about, deleted or not. */
  standInFor({ record, schema }: Row): Entity | undefined {
    const address = own(record, schema.wireOf(this.name, record));
    const entity = isId(address) ? this.lastNamed(address) : undefined;
    return entity && stateOf(entity).life.isStandIn ? entity : undefined;
  }

  /** Lets the address of `owner` name `entity`. */
  note(entity: Entity, owner = entity): void {
    const address = this.of(owner);
    if (address !== undefined) this.named.set(keyOf(address), entity);
  }

  clear(): void {
    this.named.clear();
  }
}

import { EDITING } from './editing.js';
import { MISHAPS } from './mishaps.js';
import { NETWORK } from './network.js';
import { READING } from './reading.js';

/**
 * What can happen in a step, by name. An action has a `weight`, may `need` a setting, and is `run` with the world,
 * a tab and the step. Unless it `isOutside` the tab, it wakes a frozen one.
 * A step's `which`, `field` and `flag` choose among whatever there is at that moment, so any
 * step can follow any other, and a history stays valid when steps are taken out of it.
 */
export const ACTIONS = { ...READING, ...EDITING, ...NETWORK, ...MISHAPS };

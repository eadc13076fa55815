import { describeBehaviour } from './support/behaviour.js';
import { SERVERS } from './support/servers.js';

describe('Feathers', () => {
  describeBehaviour(SERVERS.feathers);
});

import { AbsentFields } from './absent-fields.js';
import { Agreement } from './agreement.js';
import { Deletions } from './deletions.js';
import { Edits } from './edits.js';
import { Events } from './events.js';
import { Identity } from './identity.js';
import { Progress } from './progress.js';
import { Requests } from './requests.js';
import { Saves } from './saves.js';

/** What must hold in every history. Each is made with the world, and has a method for each event that it needs. */
export const RULES = [Identity, Deletions, Progress, Edits, Saves, Requests, Events, AbsentFields, Agreement];

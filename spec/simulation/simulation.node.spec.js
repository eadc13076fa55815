import { spawnSync } from 'node:child_process';

const SHARES = [
  { host: 'standalone', from: 1, count: 600 },
  { host: 'angular', from: 601, count: 100 },
  { host: 'angular-1.5', from: 701, count: 100 },
];

// Each share has a process of its own, since the simulation replaces the clock, the timers and the store.
describe('tabs, a server and an unreliable network', () => {
  for (const { host, from, count } of SHARES) {
    it(`keep the guarantees in ${count} histories, with the host ${host}`, () => {
      const command = `scripts/simulate.js --host ${host} --from ${from} --count ${count}`;
      const { status, stdout, stderr } = spawnSync(process.execPath, command.split(' '), {
        encoding: 'utf8',
      });

      expect(stdout + stderr).toContain(`Seeds ${from} to ${from + count - 1}: 0 failed`);
      expect(status).toBe(0);
    }, 600_000);
  }
});

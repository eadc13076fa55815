// Prints where a page in Chromium spends its time, or allocates its memory.

const nameOf = ({ functionName, url, lineNumber }) =>
  `${functionName || '(anonymous)'} ${url && `${url.split('/').pop()}:${lineNumber + 1}`}`;

function printLargest(title, unit, amounts) {
  const totals = new Map();
  for (const [name, amount] of amounts) totals.set(name, (totals.get(name) ?? 0) + amount);
  console.error(`\n${title}, set-up and checks included`);
  for (const [name, total] of [...totals].sort((a, b) => b[1] - a[1]).slice(0, 25)) {
    console.error(`${total.toFixed(0).padStart(7)} ${unit}  ${name}`);
  }
}

async function time(session) {
  await session.send('Profiler.enable');
  await session.send('Profiler.setSamplingInterval', { interval: 250 });
  await session.send('Profiler.start');
  return async (title) => {
    const { nodes, samples } = (await session.send('Profiler.stop')).profile;
    const names = new Map(nodes.map(({ id, callFrame }) => [id, nameOf(callFrame)]));
    printLargest(
      `Own time in ${title}`,
      'ticks',
      samples.map((id) => [names.get(id), 1]),
    );
  };
}

async function memory(session) {
  await session.send('HeapProfiler.startSampling', {
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  });
  const flatten = ({ callFrame, selfSize, children }) => [
    [nameOf(callFrame), selfSize / 1e6],
    ...children.flatMap(flatten),
  ];
  return async (title) => {
    const { head } = (await session.send('HeapProfiler.stopSampling')).profile;
    printLargest(`Allocated in ${title}`, 'MB', flatten(head));
  };
}

export const PROFILES = { time, memory };

/** Starts a profile of this kind. The result stops and prints it. */
export const startProfile = (session, kind) => PROFILES[kind](session);

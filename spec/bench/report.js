export const figure = (value) => value.toLocaleString('en-US', { maximumSignificantDigits: 3 });

export function printTable(title, [head, ...rows]) {
  const lines = [head, head.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  console.log(`\n### ${title}\n\n${lines.join('\n')}`);
}

const targets = [];

/** Notes a figure that must be at most `limit`, and should be at most `aim`. */
export function target(what, value, limit, aim) {
  const verdict = (bound) => (bound ? `${bound}: ${value <= bound ? 'met' : '**missed**'}` : '');
  targets.push([what, figure(value), verdict(limit), verdict(aim)]);
}

export function printTargets() {
  if (targets.length) printTable('Targets', [['', 'Measured', 'At most', 'Aim'], ...targets]);
}

import { expect, test } from 'vitest';
import { createLog } from '../../src/service/logger.js';

const SECRET = 'p@ss "word"/1';

function logged(isTTY, write) {
  let text = '';
  write(createLog({ level: 'info' }, [SECRET, ''], { isTTY, write: (more) => (text += more) }));
  return text;
}

test('a secret is blanked in messages and fields, plain or in an address', () => {
  const fields = { nested: { error: `http://u:${encodeURIComponent(SECRET)}@db` } };
  expect(JSON.parse(logged(false, (log) => log.warn(fields, `refused ${SECRET}`)))).toMatchObject({
    level: 'warn',
    msg: 'refused [secret]',
    nested: { error: 'http://u:[secret]@db' },
  });
});

test('a terminal gets a sentence, with no control characters', () => {
  const text = logged(true, (log) => log.warn({ error: 'why' }, 'bad \u001b[2Jtick'));
  expect(text).toBe('warn: bad  [2Jtick: why\n');
});

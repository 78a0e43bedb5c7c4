/** Remembers a pure function's results, and starts afresh when it holds too many. */
export function memoised<Key, Value>(
  compute: (key: Key) => Value,
  capacity: number,
): (key: Key) => Value {
  const results = new Map<Key, Value>();
  return (key) => {
    let value = results.get(key);
    if (value === undefined) {
      value = compute(key);
      if (results.size >= capacity) results.clear();
      results.set(key, value);
    }
    return value;
  };
}

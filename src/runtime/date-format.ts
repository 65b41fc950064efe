const SPECIFIER = /\\([^])|"([^"]*)"|'([^']*)'|%?(y+|M+|d+|H+|h+|m+|s+|f+|F+|t+|z+|K)/g;

/** A .NET custom date format, in the invariant culture and UTC. */
export function formatDate(seconds: number, ticks: number, format: string): string {
  const date = new Date(seconds * 1000);
  const fraction = String(ticks).padStart(7, '0');
  const spell = (specifier: string): string => {
    const { length } = specifier;
    const padded = (number: number, width = Math.min(length, 2)): string => String(number).padStart(width, '0');
    const named = (field: 'month' | 'weekday'): string =>
      date.toLocaleString('en-US', { [field]: length === 3 ? 'short' : 'long', timeZone: 'UTC' });
    const fields: Record<string, () => string> = {
      y: () => padded(length <= 2 ? date.getUTCFullYear() % 100 : date.getUTCFullYear(), length),
      M: () => (length > 2 ? named('month') : padded(date.getUTCMonth() + 1)),
      d: () => (length > 2 ? named('weekday') : padded(date.getUTCDate())),
      H: () => padded(date.getUTCHours()),
      h: () => padded(date.getUTCHours() % 12 || 12),
      m: () => padded(date.getUTCMinutes()),
      s: () => padded(date.getUTCSeconds()),
      f: () => fraction.slice(0, length),
      F: () => fraction.slice(0, length).replace(/0+$/, ''),
      t: () => (date.getUTCHours() < 12 ? 'AM' : 'PM').slice(0, length),
      z: () => ['+0', '+00'][length - 1] ?? '+00:00',
      K: () => 'Z',
    };
    return fields[specifier[0]]();
  };
  return format.replace(
    SPECIFIER,
    (_, escaped?: string, quoted?: string, singleQuoted?: string, specifier?: string) =>
      escaped ?? quoted ?? singleQuoted ?? spell(specifier as string),
  );
}

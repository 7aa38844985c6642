// The one rule by which typed numbers are read.

function read(text: string, group: string, mark: string): number {
  const form = `^[-+]?(?=[.,]?\\d)([1-9]\\d{0,2}([${group}]\\d{3})+|\\d*)([${mark}]\\d*)?(e[-+]?\\d+)?$`;
  return new RegExp(form, 'i').test(text)
    ? Number(text.replaceAll(group, '').replace(mark, '.'))
    : NaN;
}

/**
 * What a text may mean. A point or a comma may be the decimal mark, and the other may then separate thousands.
 * So `1,000` and `1.000` have two readings, unless the number has to be whole. `1.125` is as the page writes it.
 */
export function readings(typed: string, isWhole = false): number[] {
  const text = typed
    .trim()
    .replace(/[−–]/g, '-')
    .replace(/(?<=\d)[\s'’](?=\d{3}(\D|$))/g, '');
  const both = [read(text, ',', '.'), read(text, '.', ',')].filter(Number.isFinite);
  const all = [...new Set(both)].sort((a, b) => Math.abs(b) - Math.abs(a));
  if (isWhole) return all.slice(0, 1).filter(Number.isInteger);
  return /\.\d\d[1-9]$/.test(text) ? both.slice(0, 1) : all;
}

// The columns' roles, which live in the settings once the user has changed any.
import type { ColumnPreview, Preview, Role, Settings } from '../../engine/wasm';

export function roleOf({ name, role: suggested }: ColumnPreview, settings: Settings): Role {
  const given = {
    input: settings.input,
    state: settings.states,
    time: settings.time === undefined ? undefined : [settings.time],
    trial: settings.trial === undefined ? undefined : [settings.trial],
    ignored: undefined,
  };
  const named = (Object.keys(given) as Role[]).find((role) => given[role]?.includes(name));
  return named ?? (given[suggested] ? 'ignored' : suggested);
}

/** Settings that spell out every role, after giving `role` to the columns in `names`. */
export function withRole(
  preview: Preview,
  settings: Settings,
  names: string[],
  role: Role,
): Settings {
  const having = (wanted: Role): string[] => {
    const single = wanted === role && (role === 'time' || role === 'trial');
    const has = (column: ColumnPreview): boolean =>
      names.includes(column.name)
        ? wanted === role
        : !single && roleOf(column, settings) === wanted;
    return preview.columns.filter(has).map((column) => column.name);
  };
  const [time = ''] = having('time');
  const [trial = ''] = having('trial');
  return { input: having('input'), states: having('state'), time, trial };
}

// Temporal's own variables and temporal.toml. Its SDK passes over what it cannot do; here that is refused.
import { existsSync } from 'node:fs';
import { loadClientConfigProfile, type ClientConfigProfile } from '@temporalio/envconfig';
import { tomlLoadClientConfig } from '@temporalio/envconfig/lib/envconfig-toml.js';
import { z } from 'zod';
import { Refusal } from '../methodology/errors.js';

type Variables = Record<string, string>;

/** Names that the `temporal` command still takes, and the SDK does not. */
const OLDER_NAMES = {
  TEMPORAL_TLS_CERT: 'TEMPORAL_TLS_CLIENT_CERT_PATH',
  TEMPORAL_TLS_CERT_DATA: 'TEMPORAL_TLS_CLIENT_CERT_DATA',
  TEMPORAL_TLS_KEY: 'TEMPORAL_TLS_CLIENT_KEY_PATH',
  TEMPORAL_TLS_KEY_DATA: 'TEMPORAL_TLS_CLIENT_KEY_DATA',
  TEMPORAL_TLS_CA: 'TEMPORAL_TLS_SERVER_CA_CERT_PATH',
  TEMPORAL_TLS_CA_DATA: 'TEMPORAL_TLS_SERVER_CA_CERT_DATA',
};
const NO_VERIFICATION = 'TEMPORAL_TLS_DISABLE_HOST_VERIFICATION';
const TLS_NAMES = ['TEMPORAL_TLS_SERVER_NAME', ...Object.values(OLDER_NAMES)];

const ALWAYS_VERIFIED = "The server is always verified, so set the server name to its certificate's";
const NO_CODEC = 'bmv uses no codec server, so what it sends to Temporal would not be encoded';
const CANNOT_HONOUR: [RegExp, string][] = [
  [new RegExp(`^${NO_VERIFICATION}$`), ALWAYS_VERIFIED],
  [/^TEMPORAL_(CLI_)?TLS_/, `Beside TEMPORAL_TLS, bmv takes ${TLS_NAMES.join(', ')}`],
  [/^TEMPORAL_CODEC_(ENDPOINT|AUTH)$/, NO_CODEC],
  [/^TEMPORAL_CLIENT_AUTHORITY$/, 'Set TEMPORAL_TLS_SERVER_NAME instead'],
  [/^TEMPORAL_ENV(_FILE)?$/, 'bmv does not read the presets of "temporal env". Use TEMPORAL_PROFILE'],
];

const text = z.string().optional();
const profileSchema = z.strictObject({
  address: text,
  namespace: text,
  api_key: text,
  grpc_meta: z.record(z.string(), z.string()).optional(),
  codec: z.strictObject({}, `cannot be honoured. ${NO_CODEC}`).optional(),
  tls: z
    .strictObject({
      disabled: z.boolean().optional(),
      client_cert_path: text,
      client_cert_data: text,
      client_key_path: text,
      client_key_data: text,
      server_ca_cert_path: text,
      server_ca_cert_data: text,
      server_name: text,
      disable_host_verification: z.literal(false, `cannot be honoured. ${ALWAYS_VERIFIED}`).optional(),
    })
    .optional(),
});
const fileSchema = z.strictObject({ profile: z.record(z.string(), z.unknown()).default({}) });

/** Messages name a variable and never quote it, since it may hold a key. */
export function temporalVariables(): Variables {
  // The SDK takes an empty variable as set, and any switch but `true` and `1` as off.
  const variables = Object.fromEntries(Object.entries(process.env).filter(([, value]) => value)) as Variables;
  for (const name of ['TEMPORAL_TLS', NO_VERIFICATION]) {
    const value = variables[name]?.trim().toLowerCase();
    if (value === undefined) continue;
    if (!['true', '1', 'false', '0'].includes(value)) throw new Refusal(`${name} must be true or false.`);
    variables[name] = String(value === 'true' || value === '1');
  }
  for (const [older, name] of Object.entries(OLDER_NAMES)) {
    const value = variables[older] ?? variables[name];
    if (value === undefined) continue;
    if ((variables[name] ?? value) !== value) throw new Refusal(`${older} and ${name} differ. Set only one.`);
    if (name.endsWith('_PATH') && !existsSync(value)) {
      throw new Refusal(
        `${variables[older] ? older : name} names no file. Give its path, or its text in ${name.replace('_PATH', '_DATA')}.`,
      );
    }
    variables[name] = value;
    delete variables[older];
  }
  for (const [name, value] of Object.entries(variables)) {
    if (TLS_NAMES.includes(name) || (name === NO_VERIFICATION && value === 'false')) continue;
    const why = CANNOT_HONOUR.find(([pattern]) => pattern.test(name))?.[1];
    if (why) throw new Refusal(`${name} cannot be honoured. ${why}. Unset it to go on.`);
  }
  const file = variables.TEMPORAL_CONFIG_FILE;
  if (file && !existsSync(file)) throw new Refusal(`TEMPORAL_CONFIG_FILE names ${file}, which is missing.`);
  return variables;
}

function reading<T>(what: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const [issue] = error instanceof z.ZodError ? error.issues : [];
    // The lines after the first quote the file, secrets and all.
    const parts = issue ? [issue.path.join('.'), issue.message] : (error as Error).message.split('\n', 1);
    throw new Refusal(`${what} cannot be used: ${parts.filter(Boolean).join(': ')}.`);
  }
}

/** The SDK turns only the first underscores of a header's name into dashes. */
function load(options: Parameters<typeof loadClientConfigProfile>[0]): ClientConfigProfile {
  const { grpcMeta = {}, ...profile } = loadClientConfigProfile(options);
  const headers = Object.entries(grpcMeta).map(
    ([name, value]) => [name.replaceAll('_', '-'), value] as const,
  );
  return { ...profile, grpcMeta: Object.fromEntries(headers) };
}

export const profileOfVariables = (overrideEnvVars: Variables): ClientConfigProfile =>
  reading("Temporal's variables", () => load({ disableFile: true, overrideEnvVars }));

/** The profile that TEMPORAL_PROFILE chooses, else the default one. Others in the file are not ours to judge. */
export function profileOfFile(overrideEnvVars: Variables): ClientConfigProfile {
  const { TEMPORAL_CONFIG_FILE: named, TEMPORAL_PROFILE: chosen } = overrideEnvVars;
  const [file, name] = [named ?? "Temporal's temporal.toml", chosen ?? 'default'];
  const { profile: profiles } = reading(file, () =>
    fileSchema.parse({ ...tomlLoadClientConfig({ overrideEnvVars }) }),
  );
  const names = Object.keys(profiles);
  if (names.includes(name)) {
    return reading(`The profile ${name} of ${file}`, () => {
      profileSchema.parse(profiles[name]);
      return load({ disableEnv: true, overrideEnvVars });
    });
  }
  if (!chosen && !(named && names.length > 0)) return {};
  const advice = names.length > 0 ? ` Set TEMPORAL_PROFILE to one of: ${names.join(', ')}.` : '';
  throw new Refusal(`${file} has no profile ${name}.${advice}`);
}

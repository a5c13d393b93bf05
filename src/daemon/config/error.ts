/** A setting is wrong. The message names the key, where it was given, and what it takes. */
export class ConfigError extends Error {}

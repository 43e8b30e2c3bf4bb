export type Variables = Record<string, string | undefined>;

/** Names every bad setting, and never shows a value: many of them are secrets. */
export class SettingsError extends Error {
  constructor(readonly faults: string[]) {
    super(faults.join('\n'));
  }
}

/** Reads environment variables and collects their faults, so that one start reports all of them. */
export class Environment {
  private readonly faults: string[] = [];

  constructor(private readonly variables: Variables) {}

  /** An empty variable counts as unset, as compose files and CI systems often leave them. */
  text(name: string): string | undefined {
    const value = this.variables[name]?.trim();
    return value === '' ? undefined : value;
  }

  list(name: string): string[] {
    return (this.text(name) ?? '')
      .split(',')
      .map((item) => item.trim())
      .filter((item) => item !== '');
  }

  integer(name: string, range: { min: number; max: number; fallback?: number }): number {
    const { min, max, fallback } = range;
    const text = this.text(name);
    if (text === undefined && fallback !== undefined) return fallback;
    const value = text !== undefined && /^\d+$/.test(text) ? Number(text) : NaN;
    if (!(value >= min && value <= max)) this.fault(name, `must be a whole number from ${min} to ${max}`);
    return value;
  }

  choice<Option extends string>(name: string, options: readonly Option[], fallback: Option): Option {
    const text = this.text(name) ?? fallback;
    const chosen = options.find((option) => option === text);
    if (chosen === undefined) this.fault(name, `must be one of ${options.join(', ')}`);
    return chosen ?? fallback;
  }

  flag(name: string): boolean {
    return this.choice(name, ['true', 'false'], 'false') === 'true';
  }

  fault(name: string, message: string): void {
    this.faults.push(`${name} ${message}.`);
  }

  throwIfFaulty(): void {
    if (this.faults.length > 0) throw new SettingsError(this.faults);
  }
}

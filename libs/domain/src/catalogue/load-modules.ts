import { createRequire } from 'node:module';
import { join } from 'node:path';
import { builtInModules, type ModuleRegistry, modulesOfPackage } from '@gatehouse/modules';
import { messageOf } from '../common';
import { SettingsError } from '../settings';

/**
 * The built-in modules and those of the given packages. Each is a package's name or a path, found from the working
 * directory.
 * @throws SettingsError that names every package that cannot be used.
 */
export function loadModules(packages: string[]): ModuleRegistry {
  const faults: string[] = [];
  let registry = builtInModules;
  for (const name of new Set(packages)) {
    try {
      registry = registry.with(modulesOfPackage(loadPackage(name)));
    } catch (error) {
      const [cause] = messageOf(error).split('\nRequire stack');
      faults.push(`GATEHOUSE_MODULES names ${JSON.stringify(name)}, which cannot be used: ${cause}`);
    }
  }
  if (faults.length > 0) throw new SettingsError(faults);
  return registry;
}

function loadPackage(name: string): unknown {
  const load = createRequire(join(process.cwd(), 'package.json'));
  let file: string;
  try {
    file = load.resolve(name);
  } catch {
    // Node takes `modules/ours` for the name of a package, where its writer means a path.
    file = load.resolve(name.startsWith('/') ? name : join(process.cwd(), name));
  }
  return load(file);
}

import { lstatSync, readdirSync } from "node:fs";
import { join, sep } from "node:path";

/** Prints the bytes of a project's node_modules, and of its heaviest packages. */
export function reportSize(project) {
  const sizes = new Map();
  const modules = join(project, "node_modules");
  for (const file of readdirSync(modules, { recursive: true })) {
    const stats = lstatSync(join(modules, file));
    if (!stats.isFile()) continue;
    const parts = file.split(sep);
    const name = parts.slice(0, parts[0].startsWith("@") ? 2 : 1).join("/");
    sizes.set(name, (sizes.get(name) ?? 0) + stats.size);
  }
  const megabytes = (bytes) => `${(bytes / 1e6).toFixed(1)} MB`;
  const total = [...sizes.values()].reduce((sum, bytes) => sum + bytes);
  console.log(
    `Installed: ${megabytes(total)}, of which ${megabytes(sizes.get("fusebook"))} is ours`,
  );
  const heaviest = [...sizes].sort(([, a], [, b]) => b - a).slice(0, 14);
  for (const [name, bytes] of heaviest) console.log(`${megabytes(bytes).padStart(10)}  ${name}`);
}

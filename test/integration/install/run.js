import { execFile } from "node:child_process";

/** Runs a program to its end, and gives its stdout. Throws unless its exit code is `code`. */
export function run(program, words, { cwd, env, code = 0 } = {}) {
  // On Windows, npm and the commands that it installs are scripts for the shell.
  const shell = process.platform === "win32" && /(npm|fusebook|mocha)$/.test(program);
  const quoted = (word) => (shell && word !== "npm" ? `"${word}"` : word);
  const options = { cwd, env: { ...process.env, ...env }, shell, timeout: 600_000 };
  return new Promise((resolve, reject) => {
    execFile(quoted(program), words.map(quoted), options, (error, stdout, stderr) => {
      const actual = error ? error.code : 0;
      if (actual === code) return resolve(stdout);
      const command = [program, ...words].join(" ");
      reject(new Error(`${command} ended with ${actual}, not ${code}:\n${stdout}${stderr}`));
    });
  });
}

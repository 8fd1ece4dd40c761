"""Types into `fusebook repl` through a pseudo-terminal, as a user would."""

import os

import pexpect

repl = pexpect.spawn(
    "node",
    ["dist/kernel/cli/main.js", "repl"],
    env={**os.environ, "NO_COLOR": "1", "TERM": "xterm"},
    encoding="utf-8",
    timeout=60,
)


def type_and_see(keys, *texts):
    repl.send(keys)
    for text in texts:
        repl.expect_exact(text)


type_and_see("", "In [1]: ")
type_and_see("const numbers = [1,\r", "   ...: ")
type_and_see("2]\r", "In [2]: ")
type_and_see("numbers.len\t", "gth")
type_and_see("\r", "Out[2]: 2", "In [3]: ")

# Each pasted line is complete, yet together they are one cell.
type_and_see("\x1b[200~numbers\r  .map((n) => n * 2)\r  .join()\x1b[201~", ".join()")
type_and_see("\r", "Out[3]: '2,4'", "In [4]: ")

type_and_see("await 1; console.log('go' + 'ing'); for (;;);\r", "going")
type_and_see("\x03", "Interrupted: The cell was stopped.", "In [5]: ")
type_and_see("half typed", "typed")
type_and_see("\x03", "^C", "In [5]: ")
type_and_see("numbers\r", "Out[5]: [ 1, 2 ]", "In [6]: ")
type_and_see("\x1b[A", "numbers")
type_and_see("\r", "Out[6]: [ 1, 2 ]", "In [7]: ")

type_and_see("(await input('Na' + 'me? ')).length\r", "Name? ")
type_and_see("Ada\r", "Out[7]: 3", "In [8]: ")
type_and_see("(await input('Ke' + 'y? ', { password: true })).length\r", "Key? ")
type_and_see("secret\r", "Out[8]: 6")
assert "secret" not in repl.before, repl.before
type_and_see("await input('Ag' + 'ain? ')\r", "Again? ")
type_and_see("\x03", "Interrupted", "In [10]: ")
type_and_see("_ + 1\r", "Out[10]: 7", "In [11]: ")

repl.sendeof()
repl.expect(pexpect.EOF)
repl.close()
assert repl.exitstatus == 0, repl.exitstatus
print("repl: ok")

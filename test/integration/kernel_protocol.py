"""The installed kernel under Jupyter's own test suite, and beside ipykernel.

Needs the kernelspec `fusebook` on JUPYTER_PATH; .ci/checks/kernel.sh sets that up.
"""

import unittest

import jupyter_kernel_test
from jupyter_client.manager import start_new_kernel

TIMEOUT = 60


class Conformance(jupyter_kernel_test.KernelTests):
    kernel_name = "fusebook"
    language_name = "typescript"
    file_extension = ".ts"
    code_hello_world = 'console.log("hello, world")'
    code_stderr = 'console.error("oops")'
    completion_samples = ({"text": "parseF", "matches": {"parseFloat"}},)
    complete_code_samples = ("1", "function f() {}")
    incomplete_code_samples = ("function f() {", "[1,")
    invalid_code_samples = ("1 +* 2",)
    code_page_something = "parseInt?"
    code_generate_error = 'throw new Error("oops")'
    code_execute_result = (
        {"code": "6 * 7", "result": "42"},
        {"code": "Promise.resolve([1])", "result": "[ 1 ]"},
    )
    code_display_data = (
        {
            "code": 'import { display, SessionContext } from "fusebook";'
            "display(new SessionContext().fromRows([{ a: 1 }]))",
            "mime": "text/html",
        },
    )
    code_history_pattern = "6 ? *"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "parseInt"
    code_clear_output = "console.clear()"


class Kernel:
    def __init__(self, name):
        self.manager, self.client = start_new_kernel(kernel_name=name)

    def close(self):
        self.client.stop_channels()
        self.manager.shutdown_kernel()

    def run(self, cells, **options):
        """Sends the cells together. Gives each one's messages, then its reply."""
        ids = [self.client.execute(code, **options) for code in cells]
        seen = {msg_id: [] for msg_id in ids}
        while not all(("status", "idle") in messages for messages in seen.values()):
            self.take(self.client.get_iopub_msg(timeout=TIMEOUT), seen)
        while not all(messages[-1][0] == "execute_reply" for messages in seen.values()):
            self.take(self.client.get_shell_msg(timeout=TIMEOUT), seen)
        return list(seen.values())

    @staticmethod
    def take(message, seen):
        keys = ("execution_state", "status", "execution_count", "name", "text")
        content = message["content"]
        facts = (message["msg_type"], *(content[key] for key in keys if key in content))
        seen.get(message["parent_header"].get("msg_id"), []).append(facts)


# The same story in both languages: (Python cells, TypeScript cells, options).
FAIL_PY = "import time; time.sleep(0.5); raise ValueError()"
FAIL_TS = "await new Promise((done) => setTimeout(done, 500)); throw new Error()"
STORIES = [
    (["print('a'); 1"], ["console.log('a'); 1"], {}),
    (["x = 1"], ["let x = 1"], {}),
    (["display(1); 2"], ["(await import('tslab')).display.text('1'); 2"], {}),
    ([""], [""], {"silent": True}),
    (["x = 2"], ["x = 2"], {"silent": True}),
    (["print('a'); 1 / 0"], ["console.log('a'); throw new Error()"], {"stop_on_error": False}),
    ([FAIL_PY, "1"], [FAIL_TS, "1"], {"stop_on_error": False}),
    ([FAIL_PY, "1", "2"], [FAIL_TS, "1", "2"], {}),
]


class BesideIpykernel(unittest.TestCase):
    maxDiff = None

    def start(self, name):
        kernel = Kernel(name)
        self.addCleanup(kernel.close)
        return kernel

    def test_same_messages_in_the_same_order(self):
        python, ours = self.start("python3"), self.start("fusebook")
        for python_cells, our_cells, options in STORIES:
            with self.subTest(cells=our_cells, options=options):
                self.assertEqual(ours.run(our_cells, **options), python.run(python_cells, **options))

    def test_interrupt_then_restart(self):
        ours = self.start("fusebook")
        ours.client.execute("const kept = 1; await 1; console.log('looping'); for (;;);")
        while ours.client.get_iopub_msg(timeout=TIMEOUT)["msg_type"] != "stream":
            pass
        ours.manager.interrupt_kernel()
        reply = ours.client.get_shell_msg(timeout=TIMEOUT)
        while reply["msg_type"] != "execute_reply":
            reply = ours.client.get_shell_msg(timeout=TIMEOUT)
        self.assertEqual(reply["content"]["ename"], "Interrupted")
        self.assertEqual(ours.run(["kept"])[0][-1], ("execute_reply", "ok", 2))

        ours.manager.restart_kernel()
        ours.client.wait_for_ready(timeout=TIMEOUT)
        self.assertEqual(ours.run(["kept"])[0][-1], ("execute_reply", "error", 1))


if __name__ == "__main__":
    unittest.main()
